import {
  areaOf,
  coarsen,
  LEAST_CELLS,
  type Mesh,
  type MeshChange,
  periodicBox,
  readCorners,
  refine,
  transfer,
  vertexCount,
  type Walls,
  writeMidpoint,
} from "@bravais/mesh";
import type { InitialState } from "@bravais/symbolic";

export interface MeshTarget {
  /** Triangles are bisected down to this area, and until they are below the second. */
  readonly finestArea: number;
  readonly coarsestArea: number;
  /** The interpolation error to aim for, relative to the size of the fields. */
  readonly tolerance: number;
  readonly mostNodes: number;
}

/** Round-off must not make a triangle of just the finest area look larger. */
const exceeds = (area: number, limit: number): boolean => area > limit * (1 + 1e-6);

function checkSize(mesh: Mesh, { mostNodes }: Pick<MeshTarget, "mostNodes">): Mesh {
  if (vertexCount(mesh) <= mostNodes) return mesh;
  throw new RangeError(
    `The mesh needs more than the ${Math.floor(mostNodes)} nodes that fit in memory.`,
  );
}

// A mesh is built for errors between these multiples of the tolerance, and kept until one passes
// the last. The gaps are what lets one factorisation serve many steps.
const COARSEN_BELOW = 0.4;
const REFINE_ABOVE = 1;
const REMESH_ABOVE = 3;
/** The share of the triangles that must be too fine before coarsening repays a new mesh. */
const WORTHWHILE_SURPLUS = 0.3;
/** Layers of triangles around a feature that get its resolution, as room for it to move. */
const BUFFER_LAYERS = 2;
/** How much finer than asked the finest triangles may be, so that the coarsest can be large. */
const MOST_OVERSHOOT = 1.1;

/** The coarsest mesh whose bisection leads to at least the given cells along each axis. */
export function coarsestMesh(
  size: readonly [number, number],
  finestCells: readonly number[],
  walls?: Walls,
): { mesh: Mesh; finestArea: number } {
  const cellsAfter = (halvings: number): number[] =>
    finestCells.map((cells) => Math.ceil(cells / 2 ** halvings));
  const fits = (halvings: number): boolean =>
    cellsAfter(halvings).every(
      (cells, axis) =>
        cells >= LEAST_CELLS && cells * 2 ** halvings <= MOST_OVERSHOOT * finestCells[axis],
    );
  let halvings = 0;
  while (fits(halvings + 1)) halvings++;
  const mesh = periodicBox(size, cellsAfter(halvings), walls);
  return { mesh, finestArea: areaOf(mesh, 0) / 4 ** halvings };
}

type Wanted = (mesh: Mesh, triangle: number) => boolean;

function* refinements(
  first: Mesh,
  wanted: Wanted,
  limit: Pick<MeshTarget, "mostNodes">,
): Generator<MeshChange> {
  for (let mesh = checkSize(first, limit); ; ) {
    const change = refine(mesh, (t) => wanted(mesh, t));
    if (!change) return;
    mesh = checkSize(change.mesh, limit);
    yield change;
  }
}

function refineWhile(first: Mesh, wanted: Wanted, limit: Pick<MeshTarget, "mostNodes">): Mesh {
  let last = first;
  for (const { mesh } of refinements(first, wanted, limit)) last = mesh;
  return last;
}

/** Bisects until no triangle is larger than an area. */
export const refineEvenly = (first: Mesh, area: number, mostNodes: number): Mesh =>
  refineWhile(first, (mesh, t) => exceeds(areaOf(mesh, t), area), { mostNodes });

type Detailed = Pick<InitialState, "distanceToDetail">;

function coarseNear(state: Detailed, area: number): Wanted {
  const corners = new Float64Array(6);
  const middleOf = (mesh: Mesh, triangle: number): Float64Array => {
    const middle = new Float64Array(3);
    writeMidpoint(mesh, 3 * triangle, middle, 0);
    return middle;
  };
  return (mesh, triangle) => {
    if (!exceeds(areaOf(mesh, triangle), area)) return false;
    readCorners(mesh, triangle, corners);
    const [ax, ay, bx, by, cx, cy] = corners;
    const [x, y] = [(bx + cx) / 2, (by + cy) / 2];
    return (
      state.distanceToDetail(mesh.surface ? middleOf(mesh, triangle) : [x, y]) <
      Math.max(Math.hypot(bx - x, by - y), Math.hypot(ax - x, ay - y))
    );
  };
}

/** Refines to twice the finest size wherever the initial state may vary, so that sampling it misses nothing. */
export const refineNearDetail = (first: Mesh, initial: Detailed, target: MeshTarget): Mesh =>
  refineWhile(
    refineEvenly(first, target.coarsestArea, target.mostNodes),
    coarseNear(initial, 4 * target.finestArea),
    target,
  );

/** The changes that give the finest size to wherever detail is about to appear. */
export const makeRoomFor = (detail: Detailed, mesh: Mesh, target: MeshTarget): MeshChange[] => [
  ...refinements(mesh, coarseNear(detail, target.finestArea), target),
];

const errorOf = (area: number, curvature: number): number => 2 * area * curvature;

/** Whether a triangle's error and size let it be merged. */
const isSurplus = (area: number, curvature: number, target: MeshTarget): boolean =>
  errorOf(area, curvature) < COARSEN_BELOW * target.tolerance &&
  !exceeds(2 * area, target.coarsestArea);

/** The curvature at each vertex: the largest within the buffer around it. */
function buffered(mesh: Mesh, curvatures: Float64Array): Float64Array {
  const { triangles } = mesh;
  const atVertices = new Float64Array(vertexCount(mesh));
  for (let layer = 0; layer < BUFFER_LAYERS; layer++) {
    const inner = atVertices.slice();
    for (let t = 0; t < curvatures.length; t++) {
      let most = curvatures[t];
      for (let c = 3 * t; c < 3 * t + 3; c++)
        if (inner[triangles[c]] > most) most = inner[triangles[c]];
      for (let c = 3 * t; c < 3 * t + 3; c++)
        if (most > atVertices[triangles[c]]) atVertices[triangles[c]] = most;
    }
  }
  return atVertices;
}

const meanOfCorners = ({ triangles }: Mesh, values: Float64Array, t: number): number =>
  (values[triangles[3 * t]] + values[triangles[3 * t + 1]] + values[triangles[3 * t + 2]]) / 3;

/** Whether a mesh has become too coarse somewhere, or far finer than it need be. */
export function needsRemeshing(
  { mesh, areas }: { mesh: Mesh; areas: Float64Array },
  curvatures: Float64Array,
  target: MeshTarget,
): "refine" | "coarsen" | undefined {
  const { levels } = mesh;
  const { finestArea, tolerance } = target;
  for (let t = 0; t < levels.length; t++) {
    if (
      exceeds(areas[t], finestArea) &&
      errorOf(areas[t], curvatures[t]) > REMESH_ABOVE * tolerance
    )
      return "refine";
  }
  const atVertices = buffered(mesh, curvatures);
  let surplus = 0;
  for (let t = 0; t < levels.length; t++) {
    if (levels[t] > 0 && isSurplus(areas[t], meanOfCorners(mesh, atVertices, t), target)) surplus++;
  }
  return surplus > WORTHWHILE_SURPLUS * levels.length ? "coarsen" : undefined;
}

/** Whether a change of mesh saves enough to repay new matrices. */
export const savesEnough = (before: Mesh, after: Mesh): boolean =>
  vertexCount(after) < (1 - WORTHWHILE_SURPLUS / 2) * vertexCount(before);

/**
 * Refines and then coarsens until every triangle suits the curvature. Returns the changes in turn.
 * The vertices that `kept` marks in a mesh are not removed from it.
 */
export function remesh(
  start: Mesh,
  curvatures: Float64Array,
  target: MeshTarget,
  kept?: (mesh: Mesh) => Uint8Array | undefined,
): MeshChange[] {
  const changes: MeshChange[] = [];
  let mesh = start;
  let atVertices = buffered(mesh, curvatures);
  const curvatureOf = (t: number): number => meanOfCorners(mesh, atVertices, t);
  const isCoarse = (area: number, t: number): boolean =>
    exceeds(area, target.finestArea) &&
    errorOf(area, curvatureOf(t)) > REFINE_ABOVE * target.tolerance;
  const edits = [
    () => refine(mesh, (t) => isCoarse(areaOf(mesh, t), t)),
    () => {
      const stays = kept?.(mesh);
      return coarsen(
        mesh,
        (t) =>
          !stays?.[mesh.triangles[3 * t]] && isSurplus(areaOf(mesh, t), curvatureOf(t), target),
      );
    },
  ];
  for (const edit of edits) {
    for (let change = edit(); change; change = edit()) {
      changes.push(change);
      mesh = checkSize(change.mesh, target);
      atVertices = transfer(change, atVertices, 1);
    }
  }
  return changes;
}
