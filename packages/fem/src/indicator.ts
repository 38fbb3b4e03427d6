import { type Mesh, twinsOf } from "@bravais/mesh";
import { readGradients } from "./assembly.ts";
import type { Space } from "./space.ts";

export interface Indicator {
  /**
   * For each triangle, the tolerance over the square of the size that it should have: for linear
   * elements, the largest curvature of a field over its scale. Valid until the next call.
   */
  measure(fields: readonly Float64Array[], scales: readonly number[]): Float64Array;
}

/** Quadratic interpolation's error over h³ times a third derivative, beside linear's over h² times a second. */
const QUADRATIC_GAIN = 1 / 8;

/** Writes the highest derivatives of each basis function of a triangle, which are constant on it. */
function writeDerivatives(order: number, gradients: Float64Array, target: Float64Array): void {
  if (order === 1) {
    target.set(gradients);
    return;
  }
  for (let i = 0; i < 6; i++) {
    const a = 2 * (i < 3 ? i : (i + 1) % 3);
    const b = 2 * (i < 3 ? i : (i + 2) % 3);
    const factor = i < 3 ? 4 : 8;
    target[3 * i] = factor * gradients[a] * gradients[b];
    target[3 * i + 1] =
      factor * Math.SQRT1_2 * (gradients[a] * gradients[b + 1] + gradients[a + 1] * gradients[b]);
    target[3 * i + 2] = factor * gradients[a + 1] * gradients[b + 1];
  }
}

/**
 * On a surface each triangle has its own axes. For each half-edge, this gives the cosine and sine of
 * the turn that unfolds its neighbour's onto them.
 */
function turnsAcross(mesh: Mesh, twins: Int32Array): Float64Array {
  // The gradient of a corner's coordinate points straight away from the edge opposite.
  const inward = new Float64Array(2 * twins.length);
  for (let t = 0; t < mesh.levels.length; t++) readGradients(mesh, t, inward.subarray(6 * t));
  const turns = new Float64Array(inward.length);
  twins.forEach((twin, edge) => {
    if (twin < edge) return;
    const [ax, ay] = [inward[2 * edge], inward[2 * edge + 1]];
    const [bx, by] = [inward[2 * twin], inward[2 * twin + 1]];
    const length = Math.sqrt((ax * ax + ay * ay) * (bx * bx + by * by));
    turns[2 * edge] = -(ax * bx + ay * by) / length;
    turns[2 * edge + 1] = (ax * by - ay * bx) / length;
  });
  return turns;
}

/** The square of the jump between two gradients or two Hessians, the second of which is turned first. */
function turnedJump(
  derivatives: Float64Array,
  width: number,
  cos: number,
  sin: number,
  a: number,
  b: number,
): number {
  const first = derivatives[b];
  const second = derivatives[b + 1];
  if (width === 2) {
    return (
      (derivatives[a] - cos * first + sin * second) ** 2 +
      (derivatives[a + 1] - sin * first - cos * second) ** 2
    );
  }
  const third = derivatives[b + 2];
  const mixed = Math.SQRT2 * cos * sin;
  return (
    (derivatives[a] - cos * cos * first + mixed * second - sin * sin * third) ** 2 +
    (derivatives[a + 1] - mixed * (first - third) - (cos * cos - sin * sin) * second) ** 2 +
    (derivatives[a + 2] - sin * sin * first - mixed * second - cos * cos * third) ** 2
  );
}

/**
 * Estimates the first derivatives that the elements lack from the jumps of their highest ones across
 * edges. That gives a triangle's interpolation error, for any model.
 */
export class CurvatureIndicator implements Indicator {
  private readonly space: Space;
  private readonly tolerance: number;
  private readonly twins: Int32Array;
  private readonly turns?: Float64Array;
  /** The number of highest derivatives. */
  private readonly width: number;
  private readonly basis: Float64Array;
  private readonly derivatives: Float64Array;
  private readonly curvatures: Float64Array;

  constructor(space: Space, tolerance: number) {
    const count = space.areas.length;
    const { order, size } = space.element;
    this.space = space;
    this.tolerance = tolerance;
    this.twins = twinsOf(space.mesh);
    this.turns = space.mesh.surface && turnsAcross(space.mesh, this.twins);
    this.width = order + 1;
    const [gradients, one] = [new Float64Array(6), new Float64Array(size * this.width)];
    this.basis = new Float64Array(one.length * count);
    this.derivatives = new Float64Array(2 * this.width * count);
    this.curvatures = new Float64Array(count);
    for (let t = 0; t < count; t++) {
      readGradients(space.mesh, t, gradients);
      writeDerivatives(order, gradients, one);
      this.basis.set(one, one.length * t);
    }
  }

  measure(fields: readonly Float64Array[], scales: readonly number[]): Float64Array {
    const { twins, turns, width, derivatives, curvatures, tolerance } = this;
    const { areas, element } = this.space;
    const count = 2 * width;
    curvatures.fill(0);
    fields.forEach((field, j) => {
      if (scales[j] === 0) return;
      this.differentiate(field, 1 / scales[j]);
      for (let edge = 0; edge < twins.length; edge++) {
        if (twins[edge] < edge) continue;
        const a = Math.floor(edge / 3);
        const b = Math.floor(twins[edge] / 3);
        let jump = 0;
        if (turns) {
          const cos = turns[2 * edge];
          const sin = turns[2 * edge + 1];
          for (let i = 0; i < count; i += width)
            jump += turnedJump(derivatives, width, cos, sin, count * a + i, count * b + i);
        } else {
          for (let i = 0; i < count; i++)
            jump += (derivatives[count * a + i] - derivatives[count * b + i]) ** 2;
        }
        const squared = jump / (areas[a] + areas[b]);
        if (squared > curvatures[a]) curvatures[a] = squared;
        if (squared > curvatures[b]) curvatures[b] = squared;
      }
    });
    for (let t = 0; t < curvatures.length; t++) {
      curvatures[t] =
        element.order === 1
          ? Math.sqrt(curvatures[t])
          : Math.cbrt(tolerance * QUADRATIC_GAIN ** 2 * curvatures[t]);
    }
    return curvatures;
  }

  private differentiate(field: Float64Array, factor: number): void {
    const { basis, derivatives, width } = this;
    const {
      cells,
      element: { size },
    } = this.space;
    for (let t = 0; size * t < cells.length; t++) {
      for (let i = 0; i < width; i++) {
        let re = 0;
        let im = 0;
        for (let c = size * t; c < size * (t + 1); c++) {
          re += basis[width * c + i] * field[2 * cells[c]];
          im += basis[width * c + i] * field[2 * cells[c] + 1];
        }
        derivatives[2 * width * t + i] = factor * re;
        derivatives[2 * width * t + width + i] = factor * im;
      }
    }
  }
}
