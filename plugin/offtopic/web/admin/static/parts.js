// Replacing parts of the page with those of a fresh one from the server.

export async function load(url, options) {
  const reply = await fetch(url, options).catch(() => {
    throw new Error("The service didn't answer. Try again in a moment.");
  });
  if (new URL(reply.url).pathname.endsWith("/login")) {
    location.reload();
    throw new Error("You have been logged out.");
  }
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  if (!reply.ok) {
    throw new Error(page.getElementById("problem")?.textContent ?? `The service failed (${reply.status}).`);
  }
  return page;
}

export function replace(id, page) {
  const fresh = page.getElementById(id);
  if (fresh) document.getElementById(id)?.replaceWith(fresh);
}

export function note(className, text) {
  return Object.assign(document.createElement("p"), { className, textContent: text });
}

// The element stays and its content changes, or a screen reader wouldn't announce it.
export function announce(...nodes) {
  document.getElementById("notice").replaceChildren(...nodes);
}

export function warn(text) {
  announce(note("toast error", text));
}
