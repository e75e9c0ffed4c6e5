import { defineConfig } from "vite";
import { VitePWA } from "vite-plugin-pwa";

export default defineConfig({
  // The site works from any folder of any server.
  base: "./",
  server: { fs: { allow: [".."] } },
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
