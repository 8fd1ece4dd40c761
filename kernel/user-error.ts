import { getSystemErrorMap } from "node:util";

/** A mistake that the user can mend. The command prints its message, without a stack trace. */
export class UserError extends Error {}

/** "no such file or directory" for a system error, and the message for any other. */
export function reasonOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return (errno !== undefined && getSystemErrorMap().get(errno)?.[1]) || message;
}
