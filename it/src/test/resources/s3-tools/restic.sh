restic backup tree
restic forget --keep-last 1 --group-by host --prune
restic restore latest --target back --verify
diff -r tree back/tree
