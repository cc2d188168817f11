// Sizes that a feature takes from the features around it, as a groove takes the diameter of its shaft.
import { coincide, faceSameWay, norm, reject, subtract, TOLERANCE } from "@manyview/geometry";
import { featureOf } from "@manyview/part";
import type { Declaration } from "./declaration.ts";
import type { Parameter, Placement } from "./feature-class.ts";
import { closedFaces, datumOf, sameNumber } from "./placement.ts";
import { Solver } from "./solving/solver.ts";
import type { Surroundings } from "./surroundings.ts";
import { attempt, ifPlaceable, Unplaceable } from "./unplaceable.ts";

/** The parameters that a feature could state, but leaves to its hosts. */
export const inheritedParameters = ({ class: cls, feature }: Declaration): Parameter[] =>
  cls.shape.parameters.filter(
    ({ name, inherit, derived }) => inherit && (feature.params[name] ?? derived) === undefined,
  );

/** The features from which one inherits sizes, or which it does not fit. */
export function hostsOf(declaration: Declaration, surroundings: Surroundings): string[] {
  const solver = new Solver(declaration, surroundings);
  const hosts = inheritedParameters(declaration).flatMap(({ inherit }) => {
    const outcome = attempt(() => inherit?.(solver));
    return (outcome instanceof Unplaceable ? outcome.details.causes : outcome?.hosts) ?? [];
  });
  return [...new Set(hosts.map(featureOf))].sort();
}

const resized = (placement: Placement, sizes?: Record<string, number>): Placement => ({
  ...placement,
  params: { ...placement.params, ...sizes },
});

/** Whether a size would turn a closed face round, as when a groove has lost its bore and finds the outside instead. */
function turnsInsideOut(placement: Placement, name: string, size: number): boolean {
  const other = resized(placement, { [name]: size });
  return closedFaces(placement).some((face) => {
    const [was, now] = [datumOf(placement, face), datumOf(other, face)];
    return was && now && !faceSameWay(was, now);
  });
}

/** The inherited sizes of a placement that no host can give it any more. */
export function orphanedSizes(
  placement: Placement,
  declaration: Declaration,
  surroundings: Surroundings,
): [string, number][] {
  return inheritedParameters(declaration).flatMap(({ name }): [string, number][] => {
    const size = placement.params[name];
    if (size === undefined) return [];
    const now = attempt(() => new Solver(declaration, surroundings).required(name));
    const isLost = now instanceof Unplaceable ? now.kind === "missing-reference" : turnsInsideOut(placement, name, now);
    return isLost ? [[name, size]] : [];
  });
}

/**
 * A placement with the sizes that its hosts now give it, and with its closed faces where they were. So a keyway gets
 * deeper if its bore is to shrink while its floor is to stay. One that is leaving its axis has other hosts there.
 */
export function onPresentHosts(placement: Placement, declaration: Declaration, surroundings: Surroundings): Placement {
  const solver = new Solver(declaration, surroundings);
  const { origin, axes } = placement.frame;
  const changed = inheritedParameters(declaration).flatMap(({ name }) => {
    const size = ifPlaceable(() => solver.required(name));
    if (size === undefined || sameNumber(size, placement.params[name] ?? size)) return [];
    const staysOnAxis = norm(reject(subtract(solver.frame().origin, origin), axes[2])) < TOLERANCE;
    return staysOnAxis && !turnsInsideOut(placement, name, size) ? [[name, size] as const] : [];
  });
  if (changed.length === 0) return placement;
  return closedFaces(placement).reduce(
    (now, face) => {
      const [wanted, actual] = [datumOf(placement, face), datumOf(now, face)];
      return wanted && actual && !coincide(wanted, actual)
        ? resized(now, now.class.shape.fit?.(now, face, wanted))
        : now;
    },
    resized(placement, Object.fromEntries(changed)),
  );
}
