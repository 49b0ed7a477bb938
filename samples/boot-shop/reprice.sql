-- Changes a price from outside the shop. Run it as one transaction.
update product set price = 5.25 where id = 1;
insert into larder_invalidations (namespace, tag) values ('shop', 'product:1'), ('shop', 'listings');
