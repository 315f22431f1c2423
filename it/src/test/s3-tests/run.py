"""Runs Ceph's s3-tests against one server, and writes each test's outcome to a file.

usage: run.py CHECKOUT RESULTS [PYTEST-ARGUMENT...]

S3_ENDPOINT is the server's URL, on this machine. S3_MAIN, S3_ALT and S3_TENANT are three users, each
as "ID ACCESS-KEY SECRET". S3_DISPLAY_NAME and S3_KMS_KEY are for a server that has them.
With S3_PASSING, the run fails if a test in that list no longer passes.
"""

import configparser
import functools
import os
import signal
import socket
import sys
import tempfile
from pathlib import Path
from urllib.parse import urlsplit

FILES = ["test_s3.py", "test_headers.py"]

# These need an extension of Ceph's, or its setting that makes a day last for seconds.
SELECTION = (
    "not (bucket_logging or lifecycle_expiration or lifecycle_transition"
    " or cloud_transition or cloud_restore)"
)

SECONDS_PER_TEST = 180


def write_configuration(path, endpoint):
    address = {"host": endpoint.hostname, "port": endpoint.port}
    config = configparser.RawConfigParser(address | {"is_secure": endpoint.scheme == "https"})
    # The suite insists on the sections for IAM, which none of the selected tests can use.
    users = {"s3 main": "MAIN", "s3 alt": "ALT", "s3 tenant": "TENANT"}
    users |= {"iam": "MAIN", "iam root": "MAIN", "iam alt root": "ALT"}
    for section, user in users.items():
        owner, key, secret = os.environ["S3_" + user].split()
        config[section] = {
            "user_id": owner,
            "display_name": os.environ.get("S3_DISPLAY_NAME", owner),
            "email": user.lower() + "@example.com",
            "tenant": "tenant",
            "access_key": key,
            "secret_key": secret,
            "kms_keyid": os.environ.get("S3_KMS_KEY", "none"),
            "kms_keyid2": os.environ.get("S3_KMS_KEY", "none"),
        }
    with open(path, "w") as file:
        config.write(file)


def connect_only_to(endpoint):
    look_up = socket.getaddrinfo

    def only_the_server(host, port, *rest, **options):
        if (host, int(port)) != (endpoint.hostname, endpoint.port):
            raise PermissionError(f"a test tried to reach {host}:{port}")
        return look_up("127.0.0.1", port, *rest, **options)

    socket.getaddrinfo = only_the_server


def isolate_tests(suite):
    """Gives each test bucket names of its own, so that one that cannot be emptied fails no other."""

    owner = functools.cache(suite.get_client)

    def setup():
        suite.prefix = suite.choose_bucket_prefix("test-{random}-")

    def teardown():
        suite.nuke_prefixed_buckets(suite.prefix, owner())

    suite.setup, suite.teardown = setup, teardown


class Outcomes:
    """A plugin for pytest. A test that skips itself has not passed."""

    def __init__(self, path):
        self.path = path
        self.by_test = {}

    def pytest_runtest_setup(self):
        signal.signal(signal.SIGALRM, self.time_out)
        signal.alarm(SECONDS_PER_TEST)

    def pytest_runtest_logfinish(self):
        signal.alarm(0)
        self.write()

    def pytest_runtest_logreport(self, report):
        if report.when == "call" or (report.when == "setup" and not report.passed):
            crash = getattr(report.longrepr, "reprcrash", None)
            reason = " ".join(crash.message.split())[:300] if crash else ""
            self.by_test[report.nodeid.partition("::")[2]] = report.outcome, reason

    @staticmethod
    def time_out(*_):
        raise TimeoutError(f"the test took more than {SECONDS_PER_TEST} s")

    def passed(self):
        return {test for test, (outcome, _) in self.by_test.items() if outcome == "passed"}

    def write(self):
        self.path.parent.mkdir(parents=True, exist_ok=True)
        rows = [(test, *rest) for test, rest in sorted(self.by_test.items())]
        self.path.write_text("".join("\t".join(row) + "\n" for row in rows))


def regressions(outcomes, passing, ran_all):
    expected = set(passing.read_text().splitlines())
    for test in sorted(outcomes.passed() - expected):
        print(f"passes, and is not yet in {passing.name}: {test}")
    return sorted((expected if ran_all else expected & set(outcomes.by_test)) - outcomes.passed())


def main(checkout, results, *arguments):
    import pytest

    endpoint = urlsplit(os.environ["S3_ENDPOINT"])
    tests = [f"{checkout}/s3tests/functional/{file}" for file in FILES]
    outcomes = Outcomes(Path(results))
    connect_only_to(endpoint)
    with tempfile.TemporaryDirectory() as home:
        write_configuration(f"{home}/s3tests.conf", endpoint)
        for name in [name for name in os.environ if name.startswith("AWS_") or "CA_BUNDLE" in name]:
            del os.environ[name]
        os.environ.update(HOME=home, S3TEST_CONF=f"{home}/s3tests.conf", NO_PROXY="*")
        os.environ.update(AWS_EC2_METADATA_DISABLED="true", AWS_DEFAULT_REGION="us-east-1")
        sys.pycache_prefix = str(Path(results).parent / "bytecode")
        sys.path.insert(0, checkout)
        import s3tests.functional

        isolate_tests(s3tests.functional)
        options = ["-q", "--tb=short" if arguments else "--tb=no", "-rN", "-W", "ignore", "-p", "no:cacheprovider", "-m", SELECTION]
        status = pytest.main([*tests, *options, *arguments], plugins=[outcomes])
    print(f"{len(outcomes.passed())} of {len(outcomes.by_test)} tests pass; see {results}")
    if status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
        sys.exit("pytest did not run the tests to their end")
    if "S3_PASSING" in os.environ:
        failing = regressions(outcomes, Path(os.environ["S3_PASSING"]), not arguments)
        if failing:
            sys.exit("these no longer pass: " + ", ".join(failing))


if __name__ == "__main__":
    main(*sys.argv[1:])
