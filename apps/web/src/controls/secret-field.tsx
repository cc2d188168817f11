import { Check, Copy } from "lucide-react";
import { type ReactNode, useState } from "react";
import { IconButton } from "./button.tsx";

/** A link or a token, which the server shows only once. */
export function SecretField({ label, text }: { label: string; text: string }): ReactNode {
  const [copied, setCopied] = useState<string>();
  return (
    <div className="field">
      <span className="label">{label}</span>
      <input aria-label={label} readOnly value={text} onFocus={({ target }) => target.select()} />
      {/* Browsers offer the clipboard only over HTTPS and on localhost. */}
      {navigator.clipboard && (
        <IconButton
          icon={copied === text ? Check : Copy}
          label={copied === text ? "Copied" : "Copy"}
          onClick={() => navigator.clipboard.writeText(text).then(() => setCopied(text))}
        />
      )}
      <p className="hint">Copy it now. It is not shown again.</p>
    </div>
  );
}
