# s5cmd leaves out an object whose time lies after the start of its listing.
s5cmd cp --part-size 5 'tree/*' s3://work/t/
s5cmd mv 's3://work/t/*' s3://work/u/
s5cmd cp 's3://work/u/*' back/
diff -r tree back
s5cmd rm 's3://work/u/*'
