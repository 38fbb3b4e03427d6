import { execFileSync } from "node:child_process";
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { CompileError, findCompiler, interleaving, kernelDirectory, loadLibrary } from "./index.ts";

let cache = "";
beforeEach(({ skip }) => {
  skip(!findCompiler(), "there is no C compiler");
  cache = mkdtempSync(join(tmpdir(), "bravais-test-"));
  vi.stubEnv("BRAVAIS_CACHE", cache);
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(cache, { recursive: true, force: true });
});

function answerInNewProcess() {
  const script = `import { findCompiler, loadLibrary } from "@bravais/kernels";
    console.log(loadLibrary(findCompiler(), "int answer(void) { return 42; }").func("int answer()")() + "");`;
  return execFileSync(process.execPath, ["--input-type=module", "-e", script], {
    encoding: "utf8",
  }).trim();
}

it("compiles once, privately, and rebuilds a damaged entry", () => {
  expect(answerInNewProcess()).toBe("42");
  const path = join(kernelDirectory(), readdirSync(kernelDirectory())[0]);
  const { ino, size } = statSync(path);
  expect(statSync(kernelDirectory()).mode & 0o077).toBe(0);
  expect(answerInNewProcess()).toBe("42");
  expect(statSync(path).ino).toBe(ino);
  truncateSync(path, size >> 1);
  expect(answerInNewProcess()).toBe("42");
  expect(statSync(path).size).toBe(size);
});

it("keeps apart what other flags compiled", () => {
  answerInNewProcess();
  vi.stubEnv("BRAVAIS_CFLAGS", "-O1");
  answerInNewProcess();
  expect(readdirSync(kernelDirectory()).length).toBe(2);
});

it.for([
  ["knows them", "", true],
  ["refuses them", 'case "$*" in *-fsched*) exit 1;; esac', false],
])(
  "asks to interleave only by flags that the compiler takes: it %s",
  ([, guard, isAsked], { skip }) => {
    const { command, fingerprint } = findCompiler();
    skip(isAsked && fingerprint.includes("__clang__"), "the flags are GCC's");
    const wrapper = join(cache, "cc");
    writeFileSync(wrapper, `#!/bin/sh\n${guard}\nexec ${command} "$@"\n`, { mode: 0o755 });
    vi.stubEnv("CC", wrapper);
    const compiler = interleaving(findCompiler());
    expect(compiler.flags.includes("-fschedule-insns")).toBe(isAsked);
    expect(loadLibrary(compiler, "int one(void) { return 1; }").func("int one()")()).toBe(1);
  },
);

it("loads nothing from a folder that others can write to", () => {
  mkdirSync(join(cache, "kernels"));
  chmodSync(join(cache, "kernels"), 0o777);
  expect(answerInNewProcess()).toBe("42");
  expect(readdirSync(join(cache, "kernels"))).toEqual([]);
});

it("reports source that does not compile", () => {
  expect(() => loadLibrary(findCompiler(), "not C")).toThrow(CompileError);
});
