// Whether a point lies in a solid, judged by its true surfaces. Each test counts the crossings of a ray.

import { frameOf, toLocal } from "./frame.ts";
import { item, sum } from "./lists.ts";
import type { MeshSolid, Triangle } from "./mesh.ts";
import { profileAt } from "./offset-profile.ts";
import { levelsOf, type Primitive } from "./primitive.ts";
import {
  along2d,
  arcOf,
  dot2d,
  endOf,
  normalAngle,
  orient2d,
  type Profile,
  type Segment,
  type Vec2,
} from "./profile.ts";
import { FLOAT_ERROR } from "./tolerances.ts";
import { GENERAL_DIRECTION, type Vec3 } from "./vector.ts";

/** No corner of a real profile lies exactly in this direction from a point that is tested. */
const RAY: Vec2 = [Math.cos(0.4137), Math.sin(0.4137)];

/** How often the ray from a point crosses a segment. */
function crossingCount(point: Vec2, segment: Segment, to: Vec2): number {
  const ahead = along2d(point, RAY, 1);
  const arc = arcOf(segment, to);
  if (!arc) {
    const toRises = orient2d(point, ahead, to) > 0;
    return Number(
      orient2d(point, ahead, segment.from) > 0 !== toRises && orient2d(segment.from, to, point) > 0 === toRises,
    );
  }
  const { centre, radius, start, sweep } = arc;
  const middle = dot2d(centre, RAY) - dot2d(point, RAY);
  const half = Math.sqrt(radius ** 2 - orient2d(point, ahead, centre) ** 2);
  return [middle - half, middle + half].filter((length) => {
    const [x, y] = along2d(point, RAY, length);
    return length > 0 && normalAngle(Math.atan2(y - centre[1], x - centre[0]) - start) < sweep;
  }).length;
}

const inProfile = (profile: Profile, point: Vec2): boolean =>
  sum(profile.entries(), ([index, segment]) => crossingCount(point, segment, endOf(profile, index))) % 2 === 1;

function inMesh({ points, faces }: MeshSolid, point: Vec3): boolean {
  const frame = frameOf(point, GENERAL_DIRECTION);
  const local = points.map((each) => toLocal(frame, each));
  const pierced = (triangle: Triangle): boolean => {
    const [a, b, c] = [item(local, triangle[0]), item(local, triangle[1]), item(local, triangle[2])];
    const [u, v, w] = [b[0] * c[1] - b[1] * c[0], c[0] * a[1] - c[1] * a[0], a[0] * b[1] - a[1] * b[0]];
    return u > 0 === v > 0 && v > 0 === w > 0 && (u * a[2] + v * b[2] + w * c[2]) / (u + v + w) > 0;
  };
  return sum(faces, ({ triangles }) => triangles.filter(pierced).length) % 2 === 1;
}

/** A mesh is judged by its facets. */
export function primitiveContains(primitive: Primitive, point: Vec3): boolean {
  const local = toLocal(primitive.frame, point);
  const [x, y, z] = local;
  if (primitive.kind === "mesh") return inMesh(primitive.solid, local);
  if (primitive.kind === "prism") {
    const [low, high] = levelsOf(primitive, [x, y]);
    return z > low && z < high && inProfile(profileAt(primitive, z), [x, y]);
  }
  const { sector, profile } = primitive;
  const inSector = !sector || normalAngle(Math.atan2(y, x) - sector.start) < sector.sweep;
  return inSector && inProfile(profile, [Math.max(Math.hypot(x, y), FLOAT_ERROR), z]);
}
