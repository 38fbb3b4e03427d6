import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { avramiSlope } from "@bravais/simulation";
import { readCase, run } from "bravais";
import { expect, it } from "vitest";
import { bravais, readJson, scratchFolder, sets } from "../support/product.ts";

function study(...args) {
  const out = scratchFolder();
  const { status, stderr } = bravais(["pfhub", ...args, "--out", out]);
  expect(status, stderr).toBe(0);
  const table = (name) =>
    readFileSync(join(out, `${name}.csv`), "utf8")
      .trim()
      .split("\n");
  const found = readJson(out, "pfhub.json").findings.map(({ value }) => value);
  return { table, found, stderr };
}

it("gives the table of a plain run for problem 1", async () => {
  const out = scratchFolder();
  await run(readCase("examples/pfhub-1a.toml", { "time.end": 10 }), { out });
  const lines = study("1A", ...sets("time.end=10")).table("free_energy");
  expect(lines[0]).toBe("time,free_energy");
  expect(lines).toEqual(readFileSync(join(out, "table.csv"), "utf8").trim().split("\n"));
});

it("finds the second order of the five-point stencil, and says when it hides the error in time", () => {
  const { table, found, stderr } = study(
    ...["7a", "--backend", "lattice", "--spacings", "0.006,0.004", "--steps", "0.4,0.2"],
  );
  expect([table("spatial")[0], table("temporal")[0]]).toEqual([
    "mesh_size,L2_error",
    "time_step,L2_error",
  ]);
  expect(Math.abs(found[0] - 2)).toBeLessThan(0.2);
  expect(stderr).toMatch(/temporal error is hidden/);
});

it("prices a run by the clock", () => {
  const changes = sets("time.end=0.1", "model.kappa=4e-4");
  const { table, stderr } = study("7b", "--spacings", "0.04,0.02", "--clock", "3", ...changes);
  const [header, ...rows] = table("cost").map((line) => line.split(","));
  expect(header).toEqual(["cores", "wall_time", "memory", "error", "cost"]);
  for (const [cores, seconds, , , cost] of rows)
    expect(cost / (cores * seconds)).toBeCloseTo(1.5, 12);
  expect(Number(rows[1][3])).toBeLessThan(rows[0][3] / 2);
  expect(stderr).toMatch(/spacing 0.04: PFHub asks for errors/);
});

it("finds the clock by itself, in a virtual machine too", ({ skip }) => {
  skip(process.platform !== "linux" || process.arch !== "x64", "the kernel may not tell the clock");
  const { table } = study(
    "7b",
    "--spacings",
    "0.04,0.03",
    ...sets("time.end=0.1", "model.kappa=4e-4"),
  );
  const [cores, seconds, , , cost] = table("cost")[1].split(",");
  const gigahertz = (2 * cost) / (cores * seconds);
  expect(gigahertz).toBeGreaterThan(0.3);
  expect(gigahertz).toBeLessThan(7);
});

it("measures coarse meshes against the finest", () => {
  const { table } = study(
    "8a",
    "--spacings",
    "0.5,2,1",
    ...sets("time.end=2", "domain.size=[40,40]"),
  );
  const [coarse, fine] = table("meshes")
    .slice(1)
    .map((line) => line.split(",").map(Number));
  expect([coarse[0], fine[0]]).toEqual([2, 1]);
  expect(fine[1]).toBeGreaterThan(0);
  expect(fine[1]).toBeLessThan(coarse[1] / 10);
});

it("gives each random run its own seeds", () => {
  const { table, found } = study(
    "8b",
    "--runs",
    "2",
    ...sets("domain.size=[100,100]", "time.end=20"),
  );
  expect(table("run-1")[0]).toBe("time,fraction,energy,particle_count");
  expect(table("run-1")).not.toEqual(table("run-2"));
  expect(found[1]).toBeGreaterThan(0);
});

it("reads the exponent of an exact Avrami law, whatever lies outside its range", () => {
  const series = Array.from({ length: 100 }, (_, time) => ({
    time,
    fraction: Math.min(0.99, Math.max(0.001, 1 - Math.exp(-((time / 30) ** 3)))),
  }));
  expect(avramiSlope(series)).toBeCloseTo(3, 10);
});

it.each([
  [["9z"], /9z/],
  [["1a", "--runs", "3"], /no meaning for 1a/],
  [["7a", "--steps", "0.1,0.1"], /all different/],
  [["8b", "--runs", "1.5"], /whole number/],
  [["1c", "--backend", "spectral"], /spectral/],
])("refuses %j, and leaves nothing behind", (args, message) => {
  const cwd = scratchFolder();
  const { status, stderr } = bravais(["pfhub", ...args], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(readdirSync(cwd)).toEqual([]);
});

it("keeps out of a folder that is in use", () => {
  const out = scratchFolder();
  writeFileSync(join(out, "free_energy.csv"), "mine");
  expect(bravais(["pfhub", "1a", "--out", out]).status).toBe(2);
  expect(readFileSync(join(out, "free_energy.csv"), "utf8")).toBe("mine");
});
