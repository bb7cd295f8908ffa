"""A class on one server, over loopback. Every loop is bounded, and the server ends with the run."""

import asyncio
import time
from statistics import median
from typing import Any

import psutil
from common import table
from crowd import Guest
from driver import ROOT, Server, serving

HEAVY = "?view=gram&data=digits&s=2048&trials=200"
_SHORT_LIVED = ("--unused-session-lifetime", "20000", "--check-unused-sessions", "2000")


async def changes(guest: Guest, sigmas: list[float], pause: float) -> list[float]:
    """Each σ is one that no other guest types, and the page must show it before the next."""
    waits = []
    for sigma in sigmas:
        await asyncio.sleep(pause)
        guest.type("σ", sigma)
        waits.append(await guest.sees(f"with σ = {sigma:.3g}."))
    return waits


async def whole_class(server: Server) -> list[dict[str, Any]]:
    await (await Guest().open(server.url)).sees("L2-star")
    start = time.perf_counter()
    guests = await asyncio.gather(*(Guest().open(server.url) for _ in range(30)))
    await asyncio.gather(*(guest.sees("L2-star") for guest in guests))
    arrived = time.perf_counter() - start
    sigmas = [[100 + 10 * k + step for step in range(5)] for k in range(30)]
    waits = await asyncio.gather(
        *(changes(g, list(own), 3) for g, own in zip(guests, sigmas, strict=True))
    )
    flat = sorted(wait for own in waits for wait in own)
    strangers = sum(
        f"σ = {own[-1]}." not in "".join(g.texts.values())
        for g, own in zip(guests, sigmas, strict=True)
    )
    errors = sum(len(guest.errors) for guest in guests) + server.log().count("Traceback")
    for guest in guests:
        guest.leave()
    return [
        {"Measure": "30 visitors arrive at once: all served after", "Result": f"{arrived:.0f} s"},
        {
            "Measure": "each changes σ five times, 3 s apart: median and longest wait",
            "Result": f"{median(flat):.2f} s, {flat[-1]:.1f} s",
        },
        {
            "Measure": "errors, and visitors left with another's state",
            "Result": f"{errors}, {strangers}",
        },
    ]


async def beside_a_sweep(server: Server) -> list[dict[str, Any]]:
    process, guest = psutil.Process(server.process.pid), await Guest().open(server.url)
    await guest.sees("L2-star")
    quiet = median(await changes(guest, list(range(1, 12)), 0.3))
    heavy = await Guest().open(server.url + HEAVY)
    await heavy.sees("Running trial")
    busy = median(await changes(guest, list(range(21, 32)), 0.3))
    loads = [process.cpu_percent(2)]
    heavy.leave()
    await asyncio.sleep(3)
    loads.append(process.cpu_percent(2))
    return [
        {
            "Measure": "Points view's wait: alone, and beside a heavy sweep",
            "Result": f"{quiet:.2f} s, {busy:.2f} s",
        },
        {
            "Measure": "server CPU: during that sweep, and 3 s after its visitor leaves",
            "Result": "{:.0f}%, {:.0f}%".format(*loads),
        },
    ]


async def many_visits(server: Server) -> list[dict[str, Any]]:
    sizes = []
    for k in range(1, 101):
        guest = await Guest().open(f"{server.url}?seed={k}")
        await guest.sees("L2-star")
        guest.leave()
        if k % 20 == 0:
            sizes.append(f"{psutil.Process(server.process.pid).memory_info().rss / 1e6:.0f}")
    return [{"Measure": "memory after 20, 40, … 100 visits", "Result": ", ".join(sizes) + " MB"}]


def a_class() -> None:
    rows = []
    for scene in (whole_class, beside_a_sweep, many_visits):
        with serving(ROOT / "app.py", *(_SHORT_LIVED if scene is many_visits else ())) as server:
            rows += asyncio.run(scene(server))
    table("One server process", rows)
