export type Encoding = 'xml' | 'json';
