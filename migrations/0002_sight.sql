CREATE TABLE "doubts" (
	"part_id" uuid NOT NULL,
	"id" uuid NOT NULL,
	"account_id" uuid NOT NULL,
	"confirmed" text NOT NULL,
	"reach" integer,
	CONSTRAINT "doubts_part_id_id_pk" PRIMARY KEY("part_id","id")
);
--> statement-breakpoint
ALTER TABLE "updates" ADD COLUMN "sight" text;--> statement-breakpoint
ALTER TABLE "doubts" ADD CONSTRAINT "doubts_part_id_parts_id_fk" FOREIGN KEY ("part_id") REFERENCES "public"."parts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "doubts" ADD CONSTRAINT "doubts_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "updates" DROP COLUMN "seen";