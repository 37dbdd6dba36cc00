"""Speaks a WAV file into a call, prints what Rung hears, and saves it: speak.py question.wav answer.wav [URL]"""
import asyncio
import json
import sys
import wave

import websockets


async def converse(question, answer, url="ws://localhost:8080/api/calls/latest/audio"):
    with wave.open(question) as said, wave.open(answer, "wb") as heard:
        heard.setparams((1, 2, said.getframerate(), 0, "NONE", ""))
        if (said.getnchannels(), said.getsampwidth()) != (1, 2):
            sys.exit("The question must be 16-bit mono: sox in.wav -r 16000 -c 1 -b 16 out.wav")
        async with websockets.connect(f"{url}?rate={said.getframerate()}") as call:
            await call.send(said.readframes(said.getnframes()))  # Rung paces it
            await call.send(json.dumps({"type": "mark", "name": "asked"}))
            asked = False
            async for frame in call:
                if isinstance(frame, bytes):
                    heard.writeframes(frame)
                    continue
                print(frame, flush=True)
                event = json.loads(frame)
                asked = asked or event["type"] == "mark"
                if asked and event["type"] == "speech-stopped":
                    return
                if event["type"] == "error":
                    sys.exit(event["detail"])
    sys.exit("The call ended before the answer did.")


try:
    asyncio.run(asyncio.wait_for(converse(*sys.argv[1:]), 30))
except asyncio.TimeoutError:
    sys.exit("No spoken answer had ended within 30 s.")
