// The commands and servers that tests start end within seconds, so optimising their WebAssembly costs more than it gains.
if (/manyview(\.js)?$/.test(process.argv[1] ?? "")) require("node:v8").setFlagsFromString("--liftoff-only");
