import { expect } from "chai";
import { eventually } from "./browser.js";
import { rowsIn } from "./live-tables.js";

export const controlCells = [
  `import { interact, menu, slider, textBox } from "fusebook";
const controls = { least: slider(0, 150, { value: 140 }), type: menu(["Flying", "<b>Poison"]), name: textBox() };
interact(controls, ({ least, type, name }) => {
  if (name === "fail") throw new Error("No such name.");
  console.log("from", least);
  return pokemon.filter(col("Speed").ge(least), col("Type 2").eq(type.replace("<b>", "")), col("Name").ilike(name + "%")).select("Name");
})`,
];

export async function tryControls(notebook, index) {
  const output = notebook.output(index);
  const shows = (...names) =>
    eventually(async () => expect((await rowsIn(output)).flat()).to.deep.equal(names));
  await notebook.run(index);
  await shows("Aerodactyl-Mega");
  await output.getByText("from 140").waitFor();
  await output.getByRole("slider").fill("130");
  await shows("Aerodactyl", "Aerodactyl-Mega");
  await output.getByText("from 130").waitFor();
  expect(await output.innerText()).not.to.contain("from 140");
  await output.getByRole("combobox").selectOption({ label: "<b>Poison" });
  await shows("Beedrill-Mega", "Gengar-Mega");
  const name = output.getByLabel("name", { exact: true });
  await name.fill("fail");
  await output.getByText("Error: No such name.").waitFor();
  await name.fill("gen");
  await shows("Gengar-Mega");
}
