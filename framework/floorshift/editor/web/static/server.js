// Requests. Each address is relative to the page's own, and so carries the token.

const GONE = "The editor does not answer. Run floorshift edit again, and open the new address. Your edits are kept.";

/** The reply, or an Error whose message is fit to show. */
export async function post(action, keys) {
  const response = await fetch(`do/${action}`, { method: "POST", body: JSON.stringify(keys) }).catch(() => null);
  if (response?.ok) return response.json();
  if (response?.status === 400) throw new Error((await response.json()).refusal);
  throw new Error(!response || response.status === 403 ? GONE : "Something went wrong. The terminal has the details.");
}
