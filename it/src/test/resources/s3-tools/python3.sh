python3 - <<'PYTHON'
import boto3, os, ssl, urllib.request

s3 = boto3.client("s3", endpoint_url=os.environ["AWS_ENDPOINT_URL"])
metadata = {"long": "v" * 400, "empty": ""}
s3.upload_file("tree/large", "work", "large", {"ACL": "private", "Metadata": metadata})
assert s3.head_object(Bucket="work", Key="large")["Metadata"] == metadata
s3.copy({"Bucket": "work", "Key": "large"}, "work", "copy")

acl = s3.get_object_acl(Bucket="work", Key="copy")
assert [grant["Grantee"]["Type"] for grant in acl["Grants"]] == ["CanonicalUser"]
s3.download_file("work", "copy", "back", {"ExpectedBucketOwner": acl["Owner"]["ID"]})

link = s3.generate_presigned_url("get_object", {"Bucket": "work", "Key": "boto3/todo.txt"})
trust = ssl.create_default_context(cafile=os.environ["AWS_CA_BUNDLE"])
assert urllib.request.urlopen(link, context=trust).read() == b"Buy milk\n"
PYTHON
cmp tree/large back
