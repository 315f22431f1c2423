s3() { aws s3 "$@" --only-show-errors; }
s3 sync tree s3://work/t
# An edit that keeps the size, made at once, shows only in the time.
echo 'CONTENT OF a+b' > tree/a+b
s3 sync tree s3://work/t
s3 mv --recursive s3://work/t s3://work/u
s3 sync s3://work/u back --checksum-mode ENABLED
diff -r tree back
