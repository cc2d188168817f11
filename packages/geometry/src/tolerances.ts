// The tolerances that the whole modeller shares. A threshold of one algorithm stands beside that algorithm. Lengths are
// in mm.

/** Faces closer than this coincide, and nothing thinner exists. */
export const TOLERANCE = 1e-4;

/** How far a facet may lie from the curved surface that it stands for. */
export const CHORD_TOLERANCE = 0.02;

/** Directions closer than this, in radians, are one direction. */
export const ANGLE_TOLERANCE = 1e-6;

/** The smallest size that a feature may have. */
export const RESOLUTION = 1e-3;

/** A contact narrower than this is an edge, not a face. */
export const MIN_CONTACT_WIDTH = RESOLUTION / 2;

/** How far from the origin a shape may reach. Farther out, the kernel's own rounding nears TOLERANCE. */
export const MAX_COORDINATE = 1e5;

/** Sizes and coordinates that differ by less than this differ only by rounding. */
export const ROUNDING_ERROR = 1e-7;

/** The error of a few floating-point operations on numbers near 1, such as the components of a direction. */
export const FLOAT_ERROR = 1e-9;

/** Unit vectors with a smaller cosine differ by more than 2.5°. It is a quick first test, never an exact one. */
export const ROUGHLY_PARALLEL = 0.999;

export const sameLength = (a: number, b: number): boolean => Math.abs(a - b) < TOLERANCE;
