export { digest, md5, sha224, sha256, sha384, sha512 } from "./digests.js";
export { decode, encode } from "./encodings.js";
