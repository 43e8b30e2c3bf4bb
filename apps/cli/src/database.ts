// What commands do straight in the database, gathered here so that they can load it on demand.
import 'reflect-metadata';

export { createAdminKey } from '@gatehouse/domain/access';
export { migrate } from '@gatehouse/domain/database';
