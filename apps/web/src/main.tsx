import "./no-eval.ts";
import "@fontsource-variable/inter/wght.css";
import "./base.css";
import "./workbench.css";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { App } from "./app.tsx";

// A sign-in link for the page that is already showing changes only the fragment.
addEventListener("hashchange", () => location.reload());

const root = document.getElementById("root");
if (root)
  createRoot(root).render(
    <StrictMode>
      <App />
    </StrictMode>,
  );
