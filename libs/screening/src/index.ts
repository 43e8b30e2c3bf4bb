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
