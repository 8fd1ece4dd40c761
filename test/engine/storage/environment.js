import { join } from "node:path";

const CLOUD = /^(AWS_|AZURE_|GOOGLE_|GCE_|CLOUDSDK_|IDENTITY_|MSI_|STORAGE_EMULATOR_HOST$)/;

/** For a `describe`: hides the machine's own cloud settings, and undoes what a test sets. */
export function useCleanEnvironment(scratch) {
  let before;
  beforeEach(() => {
    before = { ...process.env };
    for (const name of Object.keys(before)) if (CLOUD.test(name)) delete process.env[name];
    Object.assign(process.env, {
      AWS_CONFIG_FILE: join(scratch.folder, "aws-config"),
      AWS_SHARED_CREDENTIALS_FILE: join(scratch.folder, "aws-credentials"),
      AWS_EC2_METADATA_DISABLED: "true",
      CLOUDSDK_CONFIG: join(scratch.folder, "gcloud"),
      METADATA_SERVER_DETECTION: "none",
    });
  });
  afterEach(() => {
    for (const name of Object.keys(process.env)) if (!(name in before)) delete process.env[name];
    Object.assign(process.env, before);
  });
}
