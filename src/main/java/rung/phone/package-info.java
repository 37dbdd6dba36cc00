/** Phones: their accounts, registrations, and requests outside calls. */
package rung.phone;
