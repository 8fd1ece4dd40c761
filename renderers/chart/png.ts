// Loads a native module, so it is only ever imported dynamically.
import { createRequire } from "node:module";
import { renderAsync } from "@resvg/resvg-js";
import { stillInk } from "./theme.js";

// A font of our own, since a server may have none.
const fontFiles = ["400Regular", "700Bold"].map((face) =>
  createRequire(import.meta.url).resolve(`@expo-google-fonts/arimo/${face}/Arimo_${face}.ttf`),
);
const beyondOurFont = /[^\0-\u052f\u2010-\u2027\u20ac\u2212]/;
const maxPixels = 100_000_000;

/** Dark lettering on white, which reads wherever the picture is put. */
export async function renderPng(svg: string, scale: number): Promise<Buffer> {
  const [width, height] = ["width", "height"].map((side) =>
    Number(new RegExp(` ${side}="([^"]*)"`).exec(svg)?.[1]),
  );
  if (width * height * scale ** 2 > maxPixels) {
    throw new RangeError(
      `A PNG of ${width} by ${height} pixels at scale ${scale} is too large. Use SVG, or less scale.`,
    );
  }
  const inked = svg
    .replace(/<text [^>]*>/g, (tag) => tag.replace(stillInk, "#333"))
    // Like data, pictures are not loaded from files or addresses.
    .replace(/<image [^>]*>/g, (tag) => tag.replace(/ xlink:href="(?!data:)[^"]*"/, ""));
  const image = await renderAsync(inked, {
    background: "white",
    fitTo: { mode: "zoom", value: scale },
    logLevel: "off",
    font: {
      fontFiles,
      loadSystemFonts: beyondOurFont.test(svg),
      defaultFontFamily: "Arimo",
      sansSerifFamily: "Arimo",
    },
  });
  return image.asPng();
}
