export { type EdgeCurve, edgeCurveOf, extrusionAlong, revolutionAbout, type SweepPath } from "@manyview/geometry";
