create table customers (id int primary key, name text);
create table orders (id int primary key, customer_id int references customers, total numeric);
insert into customers values (1, 'Corner Shop'), (2, 'Nuts, Bolts & Co');
insert into orders values (48211, 1, 19.90), (48212, 2, 240.00), (48213, 1, 7.50);
