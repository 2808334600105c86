"""Several hosts on one machine: network namespaces of their own, joined by delayed links.

It needs root, and Debian's iproute2, vde-switch and vde-wirefilter. The delay is wirefilter's,
since not every kernel has netem. No host has a route to anything but the others.
"""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path


def run(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


@dataclass(frozen=True)
class Network:
    """Each host is a namespace, and one more holds the switch and the cables."""

    prefix: str
    hosts: Sequence[str]

    def namespace(self, host: str) -> str:
        return f"{self.prefix}-{host}"

    def address(self, host: str) -> str:
        return f"192.0.2.{self.hosts.index(host) + 1}"  # A range that is reserved for examples.

    def start(
        self, host: str, command: Sequence[object], env: Mapping[str, str], log: Path | None = None
    ) -> subprocess.Popen[bytes]:
        words = ["ip", "netns", "exec", self.namespace(host), *map(str, command)]
        if log is None:
            return subprocess.Popen(words, env=os.environ | dict(env))
        with log.open("ab") as out:
            return subprocess.Popen(
                words, env=os.environ | dict(env), stdin=subprocess.DEVNULL, stdout=out, stderr=out
            )

    def ip(self, host: str, arguments: str) -> str:
        return run("ip", "-netns", self.namespace(host), *arguments.split())

    def cut_off(self, host: str) -> None:
        """Its processes run on, but nothing reaches them or leaves them."""
        self.ip("switch", f"link set {host}-plug nomaster")

    def sent(self, host: str) -> int:
        """The bytes that have left a host so far."""
        counter = "/sys/class/net/eth0/statistics/tx_bytes"
        return int(run("ip", "netns", "exec", self.namespace(host), "cat", counter))

    def connect(self, host: str, delay_ms: float, folder: Path) -> None:
        """The host's cable ends at one tap, and what wirefilter has delayed leaves by another."""
        for link in (
            f"link add {host}-cable type veth peer name eth0 netns {self.namespace(host)}",
            f"link add {host}-bridge type bridge",
            f"tuntap add {host}-tap mode tap",
            f"tuntap add {host}-plug mode tap",
            f"link set {host}-bridge up",
            f"link set {host}-cable master {host}-bridge up",
            f"link set {host}-tap master {host}-bridge up",
            f"link set {host}-plug master lan up",
        ):
            self.ip("switch", link)
        self.ip(host, f"address add {self.address(host)}/24 dev eth0")
        self.ip(host, "link set eth0 up")
        self.ip(host, "link set lo up")
        hub, log = folder / f"{host}-hub", folder / f"{host}-cable.log"
        hub_command = ["vde_switch", "--daemon", "--hub", "--tap", f"{host}-tap", "--sock", hub]
        self.start("switch", hub_command, {}, log).wait()
        # It ends when its input does.
        script = 'sleep infinity | wirefilter -v "$0" -d "$1"'
        self.start("switch", ["sh", "-c", script, f"{hub}:tap://{host}-plug", delay_ms], {}, log)


@contextmanager
def network(hosts: Sequence[str], delay_ms: float, folder: Path) -> Iterator[Network]:
    """Hosts with this delay each way between any two. All their processes end with them."""
    missing = [tool for tool in ("ip", "vde_switch", "wirefilter") if not shutil.which(tool)]
    if missing or os.geteuid() != 0:
        sys.exit("This needs root, and: apt-get install iproute2 vde-switch vde-wirefilter")
    net = Network(f"robustmix{os.getpid()}", hosts)
    made = []
    try:
        for name in map(net.namespace, ["switch", *hosts]):
            run("ip", "netns", "add", name)
            made.append(name)
        net.ip("switch", "link add lan type bridge")
        net.ip("switch", "link set lan up")
        for host in hosts:
            net.connect(host, delay_ms / 2, folder)
        yield net
    finally:
        for name in made:
            for pid in run("ip", "netns", "pids", name).split():
                with suppress(ProcessLookupError):
                    os.kill(int(pid), signal.SIGKILL)
            run("ip", "netns", "delete", name)
