CREATE TABLE "leases" (
	"part_id" uuid PRIMARY KEY NOT NULL,
	"node" text NOT NULL,
	"fence" integer NOT NULL,
	"expires" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "snapshots" (
	"part_id" uuid PRIMARY KEY NOT NULL,
	"seq" integer NOT NULL,
	"data" "bytea" NOT NULL,
	"memory" text NOT NULL
);
--> statement-breakpoint
ALTER TABLE "history" ADD COLUMN "findings" text DEFAULT '{"raised":[],"cleared":[]}' NOT NULL;--> statement-breakpoint
ALTER TABLE "history" ADD COLUMN "conflicts" text DEFAULT '{"raised":[],"cleared":[]}' NOT NULL;--> statement-breakpoint
ALTER TABLE "history" ADD COLUMN "features" text[] DEFAULT '{}' NOT NULL;--> statement-breakpoint
ALTER TABLE "history" ADD COLUMN "log_hash" text DEFAULT '' NOT NULL;--> statement-breakpoint
ALTER TABLE "history" ADD COLUMN "hash" text DEFAULT '' NOT NULL;--> statement-breakpoint
ALTER TABLE "tokens" ADD COLUMN "id" uuid DEFAULT gen_random_uuid() NOT NULL;--> statement-breakpoint
ALTER TABLE "tokens" ADD COLUMN "label" text DEFAULT '""' NOT NULL;--> statement-breakpoint
ALTER TABLE "tokens" ADD COLUMN "expires" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "snapshots" ADD CONSTRAINT "snapshots_part_id_parts_id_fk" FOREIGN KEY ("part_id") REFERENCES "public"."parts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tokens" ADD CONSTRAINT "tokens_id_unique" UNIQUE("id");--> statement-breakpoint
CREATE FUNCTION "refuse_rewriting"() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
	RAISE EXCEPTION 'The table % is append-only', TG_TABLE_NAME;
END $$;--> statement-breakpoint
CREATE TRIGGER "append_only" BEFORE UPDATE OR DELETE OR TRUNCATE ON "updates" EXECUTE FUNCTION "refuse_rewriting"();--> statement-breakpoint
CREATE TRIGGER "append_only" BEFORE UPDATE OR DELETE OR TRUNCATE ON "history" EXECUTE FUNCTION "refuse_rewriting"();
