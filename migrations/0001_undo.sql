ALTER TABLE "history" ADD COLUMN "reverts" integer;--> statement-breakpoint
ALTER TABLE "updates" ADD COLUMN "seen" "bytea";--> statement-breakpoint
CREATE INDEX "history_author" ON "history" USING btree ("part_id","author_id","seq");--> statement-breakpoint
CREATE UNIQUE INDEX "history_reverts" ON "history" USING btree ("part_id","reverts") WHERE "history"."reverts" is not null;