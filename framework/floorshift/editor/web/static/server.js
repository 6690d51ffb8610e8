// Requests. Each address is relative to the page's own, and so carries the token.

const GONE = "The editor does not answer. Run floorshift edit again, and open the new address. Your edits are kept.";

/** The response, or an Error whose message is fit to show. */
export async function request(address, body) {
  let response;
  try {
    response = await fetch(address, { method: "POST", body });
  } catch {
    throw new Error(GONE);
  }
  if (response.ok) return response;
  if (response.status === 400) throw new Error((await response.json()).refusal);
  throw new Error(response.status === 403 ? GONE : "Something went wrong. The terminal has the details.");
}

export async function post(address, keys) {
  return (await request(address, JSON.stringify(keys))).json();
}
