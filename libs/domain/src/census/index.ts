export { censusSql } from './census-sql';
export * from './keep-census';
