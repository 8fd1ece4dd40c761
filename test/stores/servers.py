"""Runs moto's S3, which checks signatures, and the Google Cloud Storage emulator, until stdin ends."""

import json
import logging
import socket
import socketserver
import sys
import urllib.request

import boto3
from gcp_storage_emulator.server import create_server
from moto.server import ThreadedMotoServer

HOST = "127.0.0.1"
logging.disable(logging.ERROR)
# A client that hangs up, as one that is stopped does, would print a traceback.
socketserver.BaseServer.handle_error = lambda *_: None

moto = ThreadedMotoServer(HOST, 0, verbose=False)
moto.start()
s3 = f"http://{HOST}:{moto.get_host_and_port()[1]}"
session = boto3.Session("setup", "setup", region_name="us-east-1")
session.client("s3", endpoint_url=s3).create_bucket(Bucket="data")
iam = session.client("iam", endpoint_url=s3)
iam.create_user(UserName="reader")
policy = {"Version": "2012-10-17", "Statement": [{"Effect": "Allow", "Action": "*", "Resource": "*"}]}
iam.put_user_policy(UserName="reader", PolicyName="all", PolicyDocument=json.dumps(policy))
key = iam.create_access_key(UserName="reader")["AccessKey"]
# From here on, moto checks each request.
headers = {"Content-Type": "text/plain"}
urllib.request.urlopen(urllib.request.Request(f"{s3}/moto-api/reset-auth", b"0", headers))

with socket.create_server((HOST, 0)) as probe:
    port = probe.getsockname()[1]
google = create_server(HOST, port, in_memory=True, default_bucket="data")
google.start()

keys = {"accessKeyId": key["AccessKeyId"], "secretAccessKey": key["SecretAccessKey"]}
print(json.dumps({"s3": s3, "keys": keys, "gcs": f"http://{HOST}:{port}"}), flush=True)
sys.stdin.read()
google.stop()
moto.stop()
