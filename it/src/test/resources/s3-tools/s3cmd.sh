s3() { s3cmd -c s3cfg "$@"; }
s3 sync --multipart-chunk-size-mb 5 tree/ s3://work/t/
s3 mv --recursive s3://work/t/ s3://work/u/
s3 info s3://work/u/large | grep FULL_CONTROL
mkdir back
s3 sync s3://work/u/ back/
diff -r tree back
curl -fsS --cacert "$AWS_CA_BUNDLE" "$(s3 signurl s3://work/u/a+b +60 | sed s/^http:/https:/)" | cmp - tree/a+b
