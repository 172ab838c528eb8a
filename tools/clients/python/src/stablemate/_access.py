"""How to reach a server, without the secret itself, so that it can be sent to a worker."""

from dataclasses import dataclass
from pathlib import Path

from stablemate.client import Client


@dataclass(frozen=True)
class Access:
    tls: bool = False
    tls_ca: str | None = None
    token_file: str | None = None
    allow_insecure: bool = False

    def client(self, address: str) -> Client:
        return Client(
            address,
            tls=self.tls,
            ca_file=self.tls_ca,
            token=Path(self.token_file).read_text() if self.token_file else None,
            allow_insecure=self.allow_insecure,
            reconnect_timeout=60,
        )

    def flags(self) -> list[str]:
        """The same for the `stablemate` binary."""
        chosen = {
            "--tls": self.tls,
            f"--tls-ca={self.tls_ca}": self.tls_ca,
            f"--token-file={self.token_file}": self.token_file,
            "--allow-insecure": self.allow_insecure,
        }
        return [flag for flag, value in chosen.items() if value]
