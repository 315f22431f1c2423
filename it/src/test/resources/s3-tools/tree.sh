# Files with awkward names, and one that is large enough to go in parts.
mkdir -p tree/dir
for name in 'a b.txt' a+b 100% 'semi;colon' dir/é.txt; do echo "content of $name" > "tree/$name"; done
: > tree/empty
seq 1300000 > tree/large
