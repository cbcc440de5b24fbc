"""Prints each call and message, and resumes without loss after a reconnect.

    python3 calls.py [HOST:PORT]

It needs websockets 10 or later: apt install python3-websockets.
"""

import asyncio
import json
import os
import sys
from urllib.parse import urlencode, urlsplit

import websockets


def show(event):
    what = f"{event['duration']:.1f} s" if event["type"] == "call.end" else json.dumps(event["text"])
    print(f"{event['channel']}: {event['source']} to {event['destination']}, {what}", flush=True)


def warn(text):
    print(text, file=sys.stderr)


def url_of(address):
    url = urlsplit(address if "://" in address else f"ws://{address}")
    # The placeholder filter lets no call or message arrive before the replay that follow() asks for.
    query = urlencode({"events": "source.lost", "token": os.environ.get("DIBIT_TOKEN", "")})
    return url._replace(path=url.path.rstrip("/") or "/v1/events", query=query).geturl()


async def follow(url):
    run_id = seq = None
    while True:
        try:
            async with websockets.connect(url) as socket:
                hello = json.loads(await socket.recv())
                if run_id is None:
                    seq = hello["latestSeq"]
                elif run_id != hello["runId"]:
                    seq = 0
                    warn("Some events may have been missed (restarted).")
                run_id = hello["runId"]
                await socket.send(json.dumps({"type": "subscribe", "events": ["call.end", "message"], "since": seq}))
                async for text in socket:
                    event = json.loads(text)
                    if event["type"] in ("call.end", "message"):
                        seq = event["seq"]
                        show(event)
                    elif event["type"] == "gap":
                        warn(f"Some events may have been missed ({event['reason']}).")
        except (OSError, asyncio.TimeoutError, websockets.ConnectionClosed, websockets.InvalidMessage) as error:
            warn(f"No connection: {error}")
        except websockets.InvalidHandshake as error:
            sys.exit(f"{error}. Check the address and DIBIT_TOKEN.")
        await asyncio.sleep(1)


try:
    asyncio.run(follow(url_of(sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:8480")))
except KeyboardInterrupt:
    pass
