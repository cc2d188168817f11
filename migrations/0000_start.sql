CREATE TABLE "accounts" (
	"id" uuid PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"administrator" boolean NOT NULL
);
--> statement-breakpoint
CREATE TABLE "doubts" (
	"part_id" uuid NOT NULL,
	"id" uuid NOT NULL,
	"account_id" uuid NOT NULL,
	"confirmed" text NOT NULL,
	"reach" integer,
	CONSTRAINT "doubts_part_id_id_pk" PRIMARY KEY("part_id","id")
);
--> statement-breakpoint
CREATE TABLE "history" (
	"part_id" uuid NOT NULL,
	"seq" integer NOT NULL,
	"answer_seq" integer NOT NULL,
	"time" timestamp (3) with time zone NOT NULL,
	"author_id" uuid NOT NULL,
	"author_name" text NOT NULL,
	"action" text NOT NULL,
	"reverts" integer,
	"view" text,
	"changes" text NOT NULL,
	"effects" text NOT NULL,
	"valid" boolean NOT NULL,
	"consistent" boolean NOT NULL,
	"inconsistent_cells" integer NOT NULL,
	"inconsistent_volume" double precision NOT NULL,
	"findings" text NOT NULL,
	"conflicts" text NOT NULL,
	"features" text[] NOT NULL,
	"log_hash" text NOT NULL,
	"hash" text NOT NULL,
	CONSTRAINT "history_part_id_seq_pk" PRIMARY KEY("part_id","seq")
);
--> statement-breakpoint
CREATE TABLE "leases" (
	"part_id" uuid PRIMARY KEY NOT NULL,
	"node" text NOT NULL,
	"fence" integer NOT NULL,
	"expires" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "members" (
	"part_id" uuid NOT NULL,
	"account_id" uuid NOT NULL,
	"role" text NOT NULL,
	CONSTRAINT "members_part_id_account_id_pk" PRIMARY KEY("part_id","account_id")
);
--> statement-breakpoint
CREATE TABLE "parts" (
	"id" uuid PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"created" timestamp (3) with time zone NOT NULL,
	"changed" timestamp (3) with time zone NOT NULL,
	"valid" boolean NOT NULL,
	"consistent" boolean NOT NULL,
	"entries" integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE "snapshots" (
	"part_id" uuid PRIMARY KEY NOT NULL,
	"seq" integer NOT NULL,
	"data" "bytea" NOT NULL,
	"memory" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "tokens" (
	"hash" text PRIMARY KEY NOT NULL,
	"id" uuid DEFAULT gen_random_uuid() NOT NULL,
	"label" text DEFAULT '""' NOT NULL,
	"expires" timestamp (3) with time zone,
	"account_id" uuid NOT NULL,
	"created" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "tokens_id_unique" UNIQUE("id")
);
--> statement-breakpoint
CREATE TABLE "updates" (
	"part_id" uuid NOT NULL,
	"seq" integer NOT NULL,
	"time" timestamp (3) with time zone NOT NULL,
	"author_id" uuid NOT NULL,
	"basis" integer,
	"data" "bytea" NOT NULL,
	"sight" text,
	"solids" text,
	CONSTRAINT "updates_part_id_seq_pk" PRIMARY KEY("part_id","seq")
);
--> statement-breakpoint
ALTER TABLE "doubts" ADD CONSTRAINT "doubts_part_id_parts_id_fk" FOREIGN KEY ("part_id") REFERENCES "public"."parts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "doubts" ADD CONSTRAINT "doubts_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "history" ADD CONSTRAINT "history_author_id_accounts_id_fk" FOREIGN KEY ("author_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "history" ADD CONSTRAINT "history_part_id_answer_seq_updates_part_id_seq_fk" FOREIGN KEY ("part_id","answer_seq") REFERENCES "public"."updates"("part_id","seq") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "members" ADD CONSTRAINT "members_part_id_parts_id_fk" FOREIGN KEY ("part_id") REFERENCES "public"."parts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "members" ADD CONSTRAINT "members_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "snapshots" ADD CONSTRAINT "snapshots_part_id_parts_id_fk" FOREIGN KEY ("part_id") REFERENCES "public"."parts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tokens" ADD CONSTRAINT "tokens_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "updates" ADD CONSTRAINT "updates_part_id_parts_id_fk" FOREIGN KEY ("part_id") REFERENCES "public"."parts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "updates" ADD CONSTRAINT "updates_author_id_accounts_id_fk" FOREIGN KEY ("author_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "history_author" ON "history" USING btree ("part_id","author_id","seq");--> statement-breakpoint
CREATE UNIQUE INDEX "history_reverts" ON "history" USING btree ("part_id","reverts") WHERE "history"."reverts" is not null;--> statement-breakpoint
CREATE INDEX "members_account" ON "members" USING btree ("account_id");--> statement-breakpoint
CREATE FUNCTION "refuse_rewriting"() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
	RAISE EXCEPTION 'The table % is append-only', TG_TABLE_NAME;
END $$;--> statement-breakpoint
CREATE TRIGGER "append_only" BEFORE UPDATE OR DELETE OR TRUNCATE ON "updates" EXECUTE FUNCTION "refuse_rewriting"();--> statement-breakpoint
CREATE TRIGGER "append_only" BEFORE UPDATE OR DELETE OR TRUNCATE ON "history" EXECUTE FUNCTION "refuse_rewriting"();
