import { spawnSync } from "node:child_process";

export interface Compiler {
  readonly command: string;
  readonly version: string;
  readonly flags: readonly string[];
  /** The width of the target's vector registers, and how many it has. */
  readonly vectorBytes: number;
  /** Differs whenever the same source could compile to a different binary. */
  readonly fingerprint: string;
}

const COMMON_FLAGS = ["-std=gnu11", "-O2", "-ffp-contract=fast", "-fno-math-errno", "-w"];

/** Ways to target this processor, best first: compilers differ in which they know. */
const TARGET_FLAGS = [["-march=native", "-mprefer-vector-width=512"], ["-mcpu=native"], []];

function probe(command: string, flags: readonly string[]): Compiler | undefined {
  // Including a header exposes a compiler that was installed without the C library's.
  const { status, stdout: macros } = spawnSync(command, [...flags, "-dM", "-E", "-x", "c", "-"], {
    input: "#include <pthread.h>\n",
    encoding: "utf8",
    timeout: 10_000,
  });
  const defines = (macro: string): boolean => macros.includes(`#define ${macro} `);
  if (status !== 0 || !defines("__GNUC__")) return undefined;
  const version = /#define __VERSION__ "(.*)"/.exec(macros)?.[1] ?? "unknown";
  const wide = defines("__AVX512F__");
  return {
    command,
    version,
    flags,
    vectorBytes: wide ? 64 : defines("__AVX__") ? 32 : 16,
    fingerprint: [command, ...flags, ...macros.split("\n").sort()].join("\n"),
  };
}

const found = new Map<string, Compiler | undefined>();

function search(commands: readonly string[], extraFlags: readonly string[]): Compiler | undefined {
  for (const command of commands) {
    for (const target of TARGET_FLAGS) {
      const compiler = probe(command, [...COMMON_FLAGS, ...target, ...extraFlags]);
      if (compiler) return compiler;
    }
  }
  return undefined;
}

/** The compiler that CC names, or else the first usual one on PATH. BRAVAIS_CFLAGS adds flags. */
export function findCompiler(): Compiler | undefined {
  const { CC, PATH, BRAVAIS_CFLAGS = "" } = process.env;
  const key = JSON.stringify([CC, PATH, BRAVAIS_CFLAGS]);
  if (!found.has(key)) {
    const extraFlags = BRAVAIS_CFLAGS.split(/\s+/).filter(Boolean);
    found.set(key, search(CC ? [CC] : ["cc", "gcc", "clang"], extraFlags));
  }
  return found.get(key);
}

const INTERLEAVING_FLAGS = ["-fschedule-insns", "-fsched-pressure"];
const interleaved = new WeakMap<Compiler, Compiler>();

/**
 * The same compiler, told to interleave independent chains of arithmetic, if it knows GCC's flags for that.
 * This speeds up long pointwise formulas, and slows down butterflies, which are in their best order already.
 */
export function interleaving(compiler: Compiler): Compiler {
  const { command, flags } = compiler;
  const result =
    interleaved.get(compiler) ?? probe(command, [...INTERLEAVING_FLAGS, ...flags]) ?? compiler;
  interleaved.set(compiler, result);
  return result;
}
