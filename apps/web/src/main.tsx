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
// Opening a sign-in link for the current page changes only the URL's fragment, which does not reload the page.
addEventListener("hashchange", () => location.reload());

const root = document.getElementById("root");
if (root)
  createRoot(root).render(
    <StrictMode>
      <App />
    </StrictMode>,
  );
