import { findCompiler } from "@bravais/kernels";
import { periodicBox, refine } from "@bravais/mesh";
import { abs2, add, call, mul, pow, re, TIME, variable, ZERO } from "@bravais/symbolic";
import { beforeEach, expect, it } from "vitest";
import { compileQuadrature } from "./quadrature.ts";
import { slopeOf } from "./quadrature-loop.ts";
import { nativeQuadrature } from "./quadrature-native.ts";
import { Space } from "./space.ts";
import { nativeSparseKernels } from "./sparse/native.ts";

beforeEach(({ skip }) => skip(!findCompiler(), "there is no C compiler"));

const u = variable("u", false);

function spaceOf(order) {
  const { mesh } = refine(periodicBox([5, 7], [5, 3]), (triangle) => triangle % 7 === 0);
  return new Space(mesh, order, [], nativeSparseKernels(findCompiler()));
}

it.each([1, 2])("integrates to the same bits in C as in JavaScript, at order %i", (order) => {
  const space = spaceOf(order);
  const integrals = {
    inputs: [u],
    outputs: [{ value: mul(u, abs2(u)), flux: [slopeOf(u, 1), ZERO] }],
    densities: [call("abs", re(u)), call("step", re(u)), pow(add(abs2(u), call("abs", TIME)), 0.5)],
  };
  const inputs = [space.vector().map((_, i) => Math.sin(i * i))];
  const [plain, native, totals] = [space.vector(), space.vector(), new Float64Array(6)];
  const expected = compileQuadrature(space, integrals)(space, inputs, [plain], -0.3);
  nativeQuadrature(space, integrals)(space, inputs, [native], -0.3, totals);
  expect(Math.min(...expected)).toBeGreaterThan(0);
  expect([totals[0], totals[2], totals[4]]).toEqual(expected);
  expect(native).toEqual(plain);
});

it("leaves to JavaScript a function that C may round differently", () => {
  const integrals = { inputs: [u], outputs: [], densities: [call("exp", re(u))] };
  expect(nativeQuadrature(spaceOf(1), integrals)).toBeUndefined();
});
