"""Where a scheduler that we start listens, and who may talk to it."""

from __future__ import annotations

import ipaddress
import shlex
from pathlib import Path
from typing import Any

from tcad.batch.cluster import require

LOOPBACK = "127.0.0.1"
_ADDRESS_FLAGS = ("--host", "--interface", "--listen-address")


def names_network(options: dict[str, Any]) -> bool:
    scheduler = options.get("scheduler_options", {})
    return bool(options.get("interface") or scheduler.get("interface") or scheduler.get("host"))


def with_network(options: dict[str, Any], folder: Path) -> dict[str, Any]:
    """dask-jobqueue's options, with loopback unless they name a network, and TLS beyond it. Keys go to `folder`."""
    scheduler, given = dict(options.get("scheduler_options", {})), options.get("worker_extra_args", [])
    if "dashboard_address" not in scheduler:
        scheduler = {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"} | scheduler
    arguments = ["--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]
    if not names_network(options):
        scheduler["host"] = LOOPBACK
        if not any(flag in " ".join(map(str, given)) for flag in _ADDRESS_FLAGS):
            arguments += ["--host", LOOPBACK]
    options = options | {"scheduler_options": scheduler}
    choice = options.pop("security", None)
    if choice is None:
        protocol = options.get("protocol") or scheduler.get("protocol")
        choice = str(protocol).startswith("tls") if protocol else not _within_loopback(options)
    if choice:
        options |= {"security": _security(choice, folder), "protocol": "tls"}
        for key, path in options["security"].get_tls_config_for_role("worker").items():
            if path and key != "ciphers":  # dask-jobqueue would not quote them
                arguments += [f"--tls-{key.replace('_', '-')}", shlex.quote(path)]
    return options | {"worker_extra_args": [*arguments, *given]}


def _within_loopback(options: dict[str, Any]) -> bool:
    scheduler = options["scheduler_options"]
    try:
        interfaces = filter(None, (options.get("interface"), scheduler.get("interface")))
        hosts = [require("distributed.utils").get_ip_interface(interface) for interface in interfaces]
        if "host" in scheduler:
            hosts.append(
                require("distributed.comm.addressing").parse_host_port(scheduler["host"].split("://")[-1], 0)[0]
            )
        return all(host == "localhost" or ipaddress.ip_address(host).is_loopback for host in hosts)
    except ValueError:  # a host's name, or an interface that only the compute nodes have
        return False


def _security(choice: Any, folder: Path) -> Any:
    """The certificates that the cluster file or Dask's configuration names; failing those, a new one for this run."""
    security = require("distributed").Security
    named = security(require_encryption=True, **choice if isinstance(choice, dict) else {})
    if named.tls_ca_file:
        return named
    require("cryptography")
    made = security.temporary()
    files: dict[str, str] = {}
    for kind, text in (("cert", made.tls_ca_file), ("key", made.tls_worker_key)):
        path = folder / f"{kind}.pem"
        path.touch(0o600)
        path.write_text(text)
        files |= {f"tls_{role}_{kind}": str(path) for role in ("client", "scheduler", "worker")}
    return security(require_encryption=True, tls_ca_file=files["tls_worker_cert"], **files)
