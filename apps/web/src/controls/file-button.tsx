import type { ReactNode } from "react";

export function FileButton({
  accept,
  take,
  children,
}: {
  accept: string;
  take(file: File): void;
  children: ReactNode;
}): ReactNode {
  return (
    <label className="button">
      {children}
      <input
        className="visually-hidden"
        type="file"
        accept={accept}
        onChange={({ target }) => {
          const file = target.files?.[0];
          if (file) take(file);
          target.value = "";
        }}
      />
    </label>
  );
}
