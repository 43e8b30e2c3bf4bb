export * from './common.dto';
export { CrossCheck, Field, type Kind, repeatsIn } from './fields';
export * from './kinds';
export { Caller, Files, type UploadedFile, Who } from './request-state';
export { ChecksTag, GivesTag } from './preconditions';
export { type JsonSchema, READERS, Route } from './route';
export { Signed, type SignedRequest } from './signed-requests';
export { Tag } from './tags';
export * from './wallet-call.dto';
