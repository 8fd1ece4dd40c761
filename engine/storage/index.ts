// The entry point `fusebook/object-store`.
export {
  AmazonS3,
  GoogleCloud,
  Http,
  LocalFileSystem,
  MicrosoftAzure,
  type ObjectStore,
} from "./object-stores.js";
export type {
  AmazonS3Options,
  CloudOptions,
  GoogleCloudOptions,
  HttpOptions,
  MicrosoftAzureOptions,
  NetworkOptions,
} from "./options.js";
