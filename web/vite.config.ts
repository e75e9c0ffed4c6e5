import { defineConfig } from "vite";
import { VitePWA } from "vite-plugin-pwa";

export default defineConfig({
  // The site works from any folder of any server.
  base: "./",
  server: { fs: { allow: [".."] } },
  // A service worker answers for its port even after its server has gone. On Vite's default port,
  // it would show this site in place of the next project that is served there.
  preview: { port: 19840, strictPort: true },
  worker: { format: "es" },
  plugins: [
    // The first visit stores the whole site. A newer one takes over once its tabs are all closed.
    VitePWA({
      manifest: false,
      injectRegister: "script-defer",
      workbox: {
        globPatterns: ["**/*.{html,css,js,svg,wasm}"],
        navigateFallback: null,
        ignoreURLParametersMatching: [/./],
        clientsClaim: true,
      },
    }),
  ],
});
