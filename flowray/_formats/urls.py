"""URLs as they may be stored and shown: without passwords, tokens and signatures."""

import hashlib
import re
from pathlib import Path
from urllib.parse import unquote

# A password may hold a bare slash. What follows the colon is then no port, which gives it away.
_LOGIN = re.compile(
    r"\b(?P<scheme>[a-z][a-z0-9+]*)://(?P<user>[^/:?#\[\s]*)"
    r"(?::(?:(?!://)[^/?#])*|:(?!:|\d*(?:[/?#\s]|$))(?:(?!://)[^@\s])*)?@",
    re.IGNORECASE,
)
_WITHOUT_LOGIN = {"file", "local", "memory", "zip", "tar", "git", "github"}
_QUERY = re.compile(r"(://[^?\s]*)\?((?:(?!::)[^#\s])*)")
_SECRET = re.compile(
    r"x-(amz|goog|oss)-.*|sig|hmac|jwt|pwd|pass|auth|authorization|rlkey|__token__|hdnts"
    r"|.*(token|signature|secret|password|passwd|credentials?|temp_url_sig)"
    r"|.*(api|access|auth|secret|private|subscription)[-_]?key([-_]?id)?"
)
# These change with each signature. In a query without one, they may select the content.
_BESIDE_A_SECRET = re.compile(
    r"(temp_url_)?expires|policy|key-pair-id|keyname|googleaccessid|response-content-.*"
    r"|s[eiprstv]|s(ip|pr|rt|dd|es|aoid|uoid|cid)|sk(oid|tid|[tesv])|rsc[cdelt]"
)
_KEY = re.compile(r"key=([\w-]{20,})", re.IGNORECASE)
_FILE = re.compile(r"(?:file|local)://(?:localhost(?=/))?(.+)")
_WEB = re.compile(r"(?P<scheme>https?)://(?P<host>[^/?#]*)(?P<rest>[^#]*).*", re.IGNORECASE)


def is_url(location: str) -> bool:
    return "://" in location


def without_secrets(text: str) -> str:
    """`text` without the secrets of the URLs in it: a URL, a chain of them, a path or a message.

    What selects the content stays, such as `?id=2`. The function leaves its own results alone.
    """
    if not is_url(text):
        return text
    return _QUERY.sub(_public_query, _LOGIN.sub(_public_login, text))


def _public_login(login: re.Match[str]) -> str:
    scheme = login["scheme"]
    if scheme.lower() in _WITHOUT_LOGIN:
        return login[0]
    # On the web the user's name is often a token. Elsewhere it says whose files are meant.
    is_secret = scheme.lower() in ("http", "https", "s3", "s3a") or not login["user"]
    return f"{scheme}://" if is_secret else f"{scheme}://{login['user']}@"


def _public_query(url: re.Match[str]) -> str:
    fields = [(unquote(field.partition("=")[0]).lower(), field) for field in url[2].split("&")]
    kept = [(name, field) for name, field in fields if not _SECRET.fullmatch(name)]
    if len(kept) < len(fields):
        kept = [(name, field) for name, field in kept if not _BESIDE_A_SECRET.fullmatch(name)]
    query = "&".join(_masked(field) for _, field in kept)
    return f"{url[1]}?{query}" if kept else url[1]


def _masked(field: str) -> str:
    """A long `key` may be a credential or name the content. Its digest is safe in both cases."""
    key = _KEY.fullmatch(field)
    return f"key=~{hashlib.sha256(key[1].encode()).hexdigest()[:12]}" if key else field


def canonical(name: str) -> str:
    """`name` without secrets, and with what else makes no difference to a web server left out."""
    public = without_secrets(name)
    if not (url := _WEB.fullmatch(public)):
        return public
    scheme, host = url["scheme"].lower(), url["host"].lower()
    return f"{scheme}://{host.removesuffix(':443' if scheme == 'https' else ':80')}{url['rest']}"


def is_web(location: str) -> bool:
    return bool(_WEB.fullmatch(location))


def local_part(location: str) -> str:
    """The path in a `file://` URL. Any other location stays as it is."""
    if not (url := _FILE.fullmatch(location)):
        return location
    return url[1] if Path(url[1]).exists() else unquote(url[1], errors="surrogateescape")
