// Node has no pseudo-terminal of its own, so this is loaded before a command that should believe it runs on one.
for (const stream of [process.stdin, process.stdout, process.stderr]) stream.isTTY = true;
