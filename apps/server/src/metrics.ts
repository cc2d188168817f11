// This node's Prometheus metrics. No label names a part or a person.
import { Counter, Gauge, Histogram } from "prom-client";

/** In seconds: from a quick commit to the opening of a large view. */
const buckets = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 60];

export const metrics = {
  requests: new Histogram({
    name: "manyview_request_seconds",
    help: "How long requests to the API took",
    labelNames: ["route", "status"],
    buckets,
  }),
  commits: new Histogram({
    name: "manyview_commit_seconds",
    help: "How long commits to the parts' logs took",
    buckets,
  }),
  connections: new Gauge({ name: "manyview_connections", help: "Clients that are connected to this node's parts" }),
  parts: new Gauge({ name: "manyview_parts_loaded", help: "Parts that this node holds in memory" }),
  jobs: new Gauge({ name: "manyview_jobs", help: "Imports, exports and other jobs that run or wait for a thread" }),
  abandonedJobs: new Counter({
    name: "manyview_jobs_abandoned_total",
    help: "Jobs stopped because their caller had gone",
  }),
  failures: new Counter({
    name: "manyview_part_failures_total",
    help: "Parts unloaded because a commit or a worker failed",
  }),
};

export const timeCommit = (commit: Promise<void>): Promise<void> => commit.finally(metrics.commits.startTimer());
