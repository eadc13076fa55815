import { field, Model } from 'angularjs-entity-pool';
import { expectFailure } from '../support/errors.js';

class Event extends Model {
  static fields = { at: field.date(), localAt: field.date({ zone: 'local' }), on: field.day() };
}

const ZONES = ['UTC', 'America/Chicago', 'America/Sao_Paulo', 'Australia/Brisbane', 'Pacific/Kiritimati'];
const TEN = Date.UTC(2020, 2, 1, 10);
const partsOf = (date) => [date.getFullYear(), date.getMonth() + 1, date.getDate()];

function edit(name, wire, value) {
  const event = Event.from({ [name]: wire });
  event[name] = value;
  return event.toJSON()[name];
}

for (const zone of ZONES) {
  describe(`dates in ${zone}`, () => {
    const { TZ } = process.env;
    beforeAll(() => void (process.env.TZ = zone));
    afterAll(() => void (TZ === undefined ? delete process.env.TZ : (process.env.TZ = TZ)));

    it('run in that zone', () => {
      expect(new Intl.DateTimeFormat().resolvedOptions().timeZone).toBe(zone);
    });

    it('read an instant as servers write it, and send it back unchanged', () => {
      for (const [at, time] of [
        ['2020-03-01T10:00:00Z', TEN],
        ['2020-03-01T11:30:00+01:30', TEN],
        ['2020-03-01T04:00:00-0600', TEN],
        ['2020-03-01 12:00:00+02', TEN],
        ['2020-03-01 10:00:00 UTC', TEN],
        ['2020-03-01T10:00:00', TEN],
        ['2020-03-01 10:00', TEN],
        ['2020-03-01T10:00:00.123456Z', TEN + 123],
        ['2020-03-01T10:00:00.999999+00:00', TEN + 999],
        ['2020-03-01T10:00:00.123Z', TEN + 123],
        ['2020-02-29T23:00:00-11:00', TEN],
        ['2020-03-01T10:00:00.5', TEN + 500],
        ['2020-03-01', Date.UTC(2020, 2, 1)],
        ['0001-01-01T00:00:00', Date.parse('0001-01-01T00:00:00Z')],
        [TEN, TEN],
        [0, 0],
        [`/Date(${TEN})/`, TEN],
        [`/Date(${TEN}-0600)/`, TEN],
        ['/Date(-1000)/', -1000],
      ]) {
        const event = Event.from({ at });
        expect(event.at.getTime()).withContext(at).toBe(time);
        expect(event.toJSON()).toEqual({ at });
      }
    });

    it('write an edited instant in the style that came', () => {
      const next = new Date(TEN + 1000);
      expect(edit('at', '2019-01-01T00:00:00+01:00', next)).toBe('2020-03-01T10:00:01.000Z');
      expect(edit('at', '2019-01-01 00:00:00', next)).toBe('2020-03-01 10:00:01');
      expect(edit('at', null, next)).toBe('2020-03-01T10:00:01.000Z');
      expect(edit('at', 5, next)).toBe(TEN + 1000);
      expect(edit('at', 5, new Date(0))).toBe(0);
      expect(edit('at', '/Date(5+0100)/', next)).toBe(`/Date(${TEN + 1000}+0100)/`);
    });

    it("take a time with no offset as the clock's, when told to", () => {
      const ten = new Date(2020, 2, 1, 10);
      expect(Event.from({ localAt: '2020-03-01T10:00:00' }).localAt).toEqual(ten);
      expect(Event.from({ localAt: '2020-03-01T10:00:00Z' }).localAt.getTime()).toBe(TEN);
      expect(edit('localAt', '2019-01-01 00:00:00', ten)).toBe('2020-03-01 10:00:00');
      expect(edit('localAt', null, ten)).toBe('2020-03-01T10:00:00');
    });

    it('read a day as the one that its writer meant', () => {
      for (const on of [
        '2020-03-01',
        '2020-03-01T00:00:00Z',
        '2020-03-01T23:30:00-06:00',
        Date.UTC(2020, 2, 1),
        `/Date(${Date.UTC(2020, 1, 29, 14)}+1000)/`,
      ]) {
        const event = Event.from({ on });
        expect(event.on)
          .withContext(on)
          .toEqual(new Date(2020, 2, 1));
        event.on = new Date(2020, 2, 1, 23, 59);
        expect(event.toJSON()).toEqual({ on });
      }
      const given = Event.from({ on: new Date(2020, 2, 1, 18) });
      expect([given.on, given.toJSON().on]).toEqual([new Date(2020, 2, 1), '2020-03-01']);
    });

    it('change the day alone in what came', () => {
      const second = new Date(2020, 2, 2, 23);
      expect(edit('on', null, second)).toBe('2020-03-02');
      expect(edit('on', '2020-03-01T00:00:00+10:00', second)).toBe('2020-03-02T00:00:00+10:00');
      expect(edit('on', Date.UTC(2020, 2, 1, 6), second)).toBe(Date.UTC(2020, 2, 2, 6));
      expect(edit('on', `/Date(${Date.UTC(2020, 2, 1, 6)}-0600)/`, second)).toBe(
        `/Date(${Date.UTC(2020, 2, 2, 6)}-0600)/`,
      );
    });

    it('keep every day of a year with clock changes, and very old ones', () => {
      const days = Array.from({ length: 365 }, (_, day) => new Date(Date.UTC(2018, 0, day + 1)));
      for (const on of [...days.map((day) => day.toISOString().slice(0, 10)), '1815-12-23', '0050-01-01']) {
        const { on: date } = Event.from({ on });
        expect(partsOf(date)).toEqual(on.split('-').map(Number));
        expect(edit('on', null, date)).toBe(on);
      }
    });
  });
}

describe('dates', () => {
  for (const name of ['at', 'on']) {
    it(`take an empty ${name} for none`, () => {
      for (const wire of ['', null]) {
        expect(Event.from({ [name]: wire })[name]).toBeNull();
        expect(Event.from({ [name]: wire }).toJSON()).toEqual({ [name]: wire });
      }
      expect(edit(name, '2020-03-01', null)).toBeNull();
    });

    it(`refuse an invalid or ambiguous ${name}, naming the class, field and value`, () => {
      const texts = ['03/04/2020', '20200301', '2020-02-30', '2020-13-01', '2020-03-01T25:00', 'March 1'];
      const nearlyStandard = ['02-30T10:00:00', '04-31T10:00:00', '03-01T24:00:00', '03-01T10:00:60'];
      texts.push(...nearlyStandard.map((text) => `2020-${text}Z`));
      for (const wire of [...texts, '0000-00-00 00:00:00', true, 1e20]) {
        expectFailure(() => Event.from({ [name]: wire }), 'invalid', `${Event.name}.${name}`, String(wire));
      }
    });

    it(`keep the last ${name} in place of an invalid Date`, () => {
      expect(edit(name, '2020-03-01', new Date(NaN))).toBe('2020-03-01');
    });
  }

  it('see a Date that was changed in place', () => {
    const event = Event.from({ at: '2020-03-01T10:00:00Z' });
    event.at.setUTCFullYear(2021);
    expect(event.toJSON().at).toBe('2021-03-01T10:00:00.000Z');
  });
});

describe('an instant in the standard form', () => {
  it('is read on every day of the calendar, and on no other', () => {
    const two = (number) => String(number).padStart(2, '0');
    const isRead = (at) => {
      try {
        return Event.from({ at }).at.toISOString() === at || 'as another day';
      } catch {
        return false;
      }
    };
    for (const year of [1900, 2000, 2023, 2024]) {
      for (let month = 1; month <= 12; month++) {
        const length = new Date(Date.UTC(year, month, 0)).getUTCDate();
        const days = [0, 1, 28, 29, 30, 31, 32];
        expect(days.map((day) => isRead(`${year}-${two(month)}-${two(day)}T10:00:00.000Z`)))
          .withContext(`${year}-${month}`)
          .toEqual(days.map((day) => day > 0 && day <= length));
      }
    }
  });
});
