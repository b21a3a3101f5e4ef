"""Lets Python clients drive a device that lives in the parent process.

Both directions carry one JSON object a line. The parent sends {"code"}, and gets {"value"} or {"error"} back. Meanwhile
each call on the device goes to the parent as {"method", "args"}, and the next line is its {"result"} or {"error"}.
"""
import json
import os
import sys

_parent = sys.stdout


def _send(message):
    print(json.dumps(message, default=list), file=_parent, flush=True)


def call(method, *args):
    _send({"method": method, "args": args})
    answer = json.loads(sys.stdin.readline())
    if "error" in answer:
        raise OSError(answer["error"])
    return answer.get("result")


def serve():
    """Runs each piece of code as an expression, or else as statements. What the clients print is dropped."""
    sys.stdout = sys.stderr = open(os.devnull, "w")
    names = {}
    for line in iter(sys.stdin.readline, ""):
        source = json.loads(line)["code"]
        try:
            try:
                code = compile(source, "<spec>", "eval")
            except SyntaxError:
                code = compile(source, "<spec>", "exec")
            _send({"value": eval(code, names)})
        except Exception as error:
            _send({"error": f"{type(error).__name__}: {error}"})
