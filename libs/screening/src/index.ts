export {
  type DateRange,
  ENTRY_TYPES,
  type EntryType,
  type Identifier,
  type ListedName,
  type ListEntry,
  type NameKind,
  type Topic,
  TOPICS,
} from './entry';
export { readBirthDate } from './lists/birth-dates';
export { entryFingerprint } from './lists/draft';
export { LIST_FORMATS, type ListFormat, parseList } from './lists/parse-list';
export { LIST_LIMITS, type ListFault, type ListFile, type ParsedList, UnreadableList } from './lists/reading';
export { topicOf } from './lists/vocabulary';
export { DEFAULT_THRESHOLD, type NameHit, NameIndex, type SearchOptions, SearchTooWide } from './matching/name-index';
export {
  type ComparableQuery,
  type IncomparableQuery,
  MAX_NAME_LENGTH,
  MAX_NAME_WORDS,
  type NameQuery,
  parseQuery,
} from './matching/query';
export { anyAscii } from './matching/tokens';
