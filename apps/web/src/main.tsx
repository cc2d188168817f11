import "./no-eval.ts";
import "@fontsource-variable/inter/wght.css";
import "./base.css";
import "./controls/controls.css";
import "./parts/parts.css";
import "./workbench.css";
import "./viewport/viewport.css";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { App } from "./app.tsx";
import { applyTheme } from "./theme.ts";

applyTheme();
// A sign-in link for the page that is already showing changes only the fragment.
addEventListener("hashchange", () => location.reload());

const root = document.getElementById("root");
if (root)
  createRoot(root).render(
    <StrictMode>
      <App />
    </StrictMode>,
  );
