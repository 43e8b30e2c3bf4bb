import { entry, search } from './matching-support';

it('finds a name in another script', () => {
  expect(search([entry('ORLOV, Pavel')], 'Павел Орлов')).toHaveLength(1);
});
