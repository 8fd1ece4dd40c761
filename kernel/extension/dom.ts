/** Strings among the children become text, never markup. The extension makes no element otherwise. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

export function button(label: string, title: string, action: () => void): HTMLButtonElement {
  return Object.assign(element("button", "", label), { type: "button", title, onclick: action });
}

/** How long typing must pause before it is acted on. */
const pauseMs = 250;

/** A line of text, which calls `changed` after a pause in typing, or on Enter. */
export function textInput(label: string, changed: (text: string) => void): HTMLInputElement {
  const input = Object.assign(element("input"), { ariaLabel: label, spellcheck: false });
  let timer: number | undefined;
  const act = (delayMs: number): void => {
    clearTimeout(timer);
    timer = setTimeout(() => changed(input.value), delayMs);
  };
  input.addEventListener("input", () => act(pauseMs));
  input.addEventListener("keydown", ({ key }) => key === "Enter" && act(0));
  return input;
}

export function runsOrSaves({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): boolean {
  return key === "Enter"
    ? ctrlKey || metaKey || shiftKey || altKey
    : key === "s" && (ctrlKey || metaKey);
}

/** Keeps the notebook's other keys, such as D D to delete the cell, from acting inside `node`. */
export function takeKeys(node: HTMLElement): void {
  // Only on the focused element itself does this outrank the notebook's selectors.
  const suppress = ({ target }: Event, isOn: boolean): boolean =>
    (target as Element).toggleAttribute("data-lm-suppress-shortcuts", isOn);
  node.addEventListener("focusin", (event) => suppress(event, true));
  node.addEventListener("keydown", (event) => {
    suppress(event, !runsOrSaves(event));
    if (event.key !== "Escape" || event.defaultPrevented) return;
    node.closest<HTMLElement>(".jp-Cell")?.focus();
  });
}

export function grouped(count: number): string {
  return count.toLocaleString("en-US");
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}
