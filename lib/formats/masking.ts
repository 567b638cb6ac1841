// Masks the secrets in a shell command. A command gives away more of them than prose does, by where a value stands.
// The user reads the result before allowing the command, so nothing that a shell would run is masked.

import { maskSecrets } from "./secrets.ts";

/** One word without a substitution, or quoted words without a sign that could end a command. */
const VALUE = /'[^'\s]+'|'[^';&|\n]+'|"[^"$`\s]+"|"[^"$`;&|\n]+"|[^\s"'$`;&|<>()]+/.source;
const SECRET_NAME = /(?:secret|token|passw(?:or)?d|passphrase|pass|pwd|auth|credentials?|key)/.source;

/** What stands right before a secret. */
const LEADS = [
  new RegExp(`${SECRET_NAME}(?:_\\w{1,20})?(?:=|["']?: ?|["']:)`, "i"), // PGPASSWORD=, --api-key=, X-Api-Key:, "token":
  new RegExp(`--(?:[a-z]{1,20}-){0,3}${SECRET_NAME} (?!-)`, "i"),
  /\b(?:Bearer|Authorization: (?:Basic|token)|IDENTIFIED BY|WITH PASSWORD) /i,
  /\bAuthorization: (?!Bearer |Basic |token )/i,
  /\b(?:mysql\w{0,10}|mariadb[\w-]{0,10}) (?:[^\n;&|]{0,200} )?-p/,
  /\b(?:sshpass|docker login|mongo\w{0,10}) (?:[^\n;&|]{0,200} )?-p ?/,
  /\bredis-cli (?:[^\n;&|]{0,200} )?-a /,
  /\bcurl (?:[^\n;&|]{0,500} )?(?:-u ?|--user[ =])/,
].map(({ source, flags }) => new RegExp(`(${source})(?:${VALUE})`, `${flags}g`));

const PASSWORD_IN_URL = /(:\/\/[^\s/:@]{0,200}:)[^\s/"'`(]{1,500}(?=@)/g;
const PRIVATE_KEY = /(-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----)(?:(?:\s|\\n)+[A-Za-z0-9+/=]+)+/g;

export function maskCommand(command: string): string {
  let masked = command;
  for (const pattern of [PRIVATE_KEY, PASSWORD_IN_URL, ...LEADS]) masked = masked.replace(pattern, "$1***");
  return maskSecrets(masked);
}
