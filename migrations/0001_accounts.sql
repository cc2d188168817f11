CREATE TABLE "deleted_parts" (
	"id" uuid PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"time" timestamp (3) with time zone NOT NULL,
	"author_id" uuid NOT NULL,
	"entries" integer NOT NULL,
	"hash" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "read_marks" (
	"part_id" uuid NOT NULL,
	"account_id" uuid NOT NULL,
	"seq" integer NOT NULL,
	CONSTRAINT "read_marks_part_id_account_id_pk" PRIMARY KEY("part_id","account_id")
);
--> statement-breakpoint
ALTER TABLE "accounts" ADD COLUMN "guest" boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE "accounts" ADD COLUMN "email" text;--> statement-breakpoint
ALTER TABLE "accounts" ADD COLUMN "identity" text;--> statement-breakpoint
ALTER TABLE "history" ADD COLUMN "release" text;--> statement-breakpoint
ALTER TABLE "parts" ADD COLUMN "archived" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "parts" ADD COLUMN "conflicts" text;--> statement-breakpoint
ALTER TABLE "tokens" ADD COLUMN "signed_in_by" text;--> statement-breakpoint
ALTER TABLE "tokens" ADD COLUMN "link_id" uuid;--> statement-breakpoint
ALTER TABLE "updates" ADD COLUMN "stamp" bigint;--> statement-breakpoint
ALTER TABLE "deleted_parts" ADD CONSTRAINT "deleted_parts_author_id_accounts_id_fk" FOREIGN KEY ("author_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "read_marks" ADD CONSTRAINT "read_marks_part_id_parts_id_fk" FOREIGN KEY ("part_id") REFERENCES "public"."parts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "read_marks" ADD CONSTRAINT "read_marks_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "history_answer" ON "history" USING btree ("part_id","answer_seq");--> statement-breakpoint
CREATE INDEX "history_comments" ON "history" USING btree ("part_id","seq") WHERE "history"."action" = 'comment';--> statement-breakpoint
ALTER TABLE "accounts" ADD CONSTRAINT "accounts_identity_unique" UNIQUE("identity");--> statement-breakpoint
CREATE FUNCTION "refuse_unrecorded_deletion"() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
	IF EXISTS (SELECT FROM "removed" WHERE "part_id" NOT IN (SELECT "id" FROM "deleted_parts")) THEN
		RAISE EXCEPTION 'The table % is append-only', TG_TABLE_NAME;
	END IF;
	RETURN NULL;
END $$;--> statement-breakpoint
DROP TRIGGER "append_only" ON "updates";--> statement-breakpoint
DROP TRIGGER "append_only" ON "history";--> statement-breakpoint
CREATE TRIGGER "append_only" BEFORE UPDATE OR TRUNCATE ON "updates" EXECUTE FUNCTION "refuse_rewriting"();--> statement-breakpoint
CREATE TRIGGER "append_only" BEFORE UPDATE OR TRUNCATE ON "history" EXECUTE FUNCTION "refuse_rewriting"();--> statement-breakpoint
CREATE TRIGGER "append_only" BEFORE UPDATE OR DELETE OR TRUNCATE ON "deleted_parts" EXECUTE FUNCTION "refuse_rewriting"();--> statement-breakpoint
CREATE TRIGGER "recorded_deletion" AFTER DELETE ON "updates" REFERENCING OLD TABLE AS "removed" EXECUTE FUNCTION "refuse_unrecorded_deletion"();--> statement-breakpoint
CREATE TRIGGER "recorded_deletion" AFTER DELETE ON "history" REFERENCING OLD TABLE AS "removed" EXECUTE FUNCTION "refuse_unrecorded_deletion"();
