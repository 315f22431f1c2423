export RCLONE_RETRIES=1 RCLONE_S3_UPLOAD_CUTOFF=5M RCLONE_S3_COPY_CUTOFF=5M
rclone sync tree cp:work/t
rclone check tree cp:work/t
rclone move cp:work/t cp:work/u
rclone sync cp:work/u back
diff -r tree back
rclone delete cp:work/u
