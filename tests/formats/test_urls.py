import pytest

from flowray._formats.urls import without_secrets


@pytest.mark.parametrize(
    ("url", "public"),
    [
        ("http://me:pw@host:80/a.graph", "http://host:80/a.graph"),
        ("https://t0ken@host/a@b", "https://host/a@b"),
        ("https://me@work:p@ss@host/a", "https://host/a"),
        ("https://me:p/w#@host/a", "https://host/a"),
        ("sftp://me:pw@host/a", "sftp://me@host/a"),
        ("zip://a::https://me:pw@host/a.zip?sig=1&se=2", "zip://a::https://host/a.zip"),
        ("https://h/a?X-Amz-Date=1&versionId=3&X-Amz-Signature=2", "https://h/a?versionId=3"),
        ("https://h/a?AWSAccessKeyId=1&Expires=2&Signature=3", "https://h/a"),
        (
            "no answer from http://h/a?id=1&access_token=2 today",
            "no answer from http://h/a?id=1 today",
        ),
    ],
)
def test_secrets_go(url, public):
    assert without_secrets(url) == without_secrets(public) == public


@pytest.mark.parametrize(
    "location",
    [
        "/data/me:pw@host?token=1",
        "http://host:80/a@b?id=1&st=ohio&key=a.graph",
        "http://[::1]:80/a@b",
        "s3://bucket/a?.graph",
        "abfs://container@account/a",
        "github://owner:project@main/a.graph",
        "zip://a:b@c::/data/a.zip",
    ],
)
def test_all_else_stays(location):
    assert without_secrets(location) == location


def test_long_keys_are_hidden_but_told_apart():
    one, other = (without_secrets(f"http://h/a?key={letter * 30}") for letter in "xy")
    assert "xxx" not in one
    assert without_secrets(one) == one != other
