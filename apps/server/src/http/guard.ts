import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { HttpError, quoted } from "./errors.js";
import { isLoopback } from "./loopback.js";

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

/**
 * Keeps other web sites out. Without a token the Host must be a loopback name, which defeats DNS
 * rebinding; with one, any name may lead here, as a proxy's does, since such a site lacks the token.
 */
export function checkSender({ headers }: IncomingMessage, token: string | undefined): void {
  const { host = "", origin } = headers;
  if (token === undefined && !isLoopback(host.replace(/:\d+$/, ""))) {
    const message = `The Host ${quoted(host)} is not this machine; use localhost, or start the server with a token.`;
    throw new HttpError(403, message);
  }
  const own = [`http://${host}`, `https://${host}`].map((each) => each.toLowerCase());
  if (origin !== undefined && !own.includes(origin.toLowerCase())) {
    throw new HttpError(403, `Pages from ${quoted(origin)} may not use this server.`);
  }
  // Browsers send no Origin for pictures and scripts, but they do send this.
  const fromElsewhere = /^(cross|same)-site$/.test(String(headers["sec-fetch-site"]));
  if (fromElsewhere && headers["sec-fetch-dest"] !== "document") {
    throw new HttpError(403, "Pages from other sites may not use this server.");
  }
}

export function checkToken({ headers }: IncomingMessage, token: string | undefined): void {
  if (token === undefined) return;
  const given = /^Bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1];
  if (given !== undefined && timingSafeEqual(digest(given), digest(token))) return;
  const problem = given === undefined ? "This server needs its token" : "The token is wrong";
  const message = `${problem}; send it as "Authorization: Bearer TOKEN".`;
  throw new HttpError(401, message, { "WWW-Authenticate": "Bearer" });
}
