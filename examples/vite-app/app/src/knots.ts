/** The title and the text of each page, by its path. */
export const knots = new Map([
  ['/knots/bowline', ['Bowline', 'A loop at the end of a rope that neither slips nor jams.']],
  [
    '/knots/reef',
    ['Reef knot', 'Right over left, then left over right. It ties a parcel, and is no way to join ropes.'],
  ],
]);
